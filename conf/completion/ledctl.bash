# shellcheck shell=bash
# Completion for ledctl, which works out the words itself.

_ledctl() {
	local line=${COMP_LINE:0:COMP_POINT} words last typed i

	# Not COMP_WORDS, which is cut at the @, : and = that devices and keys have in them.
	# shellcheck disable=SC2162 # a backslash quotes here, as it does for the shell
	read -a words <<<"$line"
	[[ $line != *[[:space:]] ]] || words+=('')
	last=${words[-1]}
	# shellcheck disable=SC2162
	read typed <<<"$2"
	mapfile -t COMPREPLY < <("${1/#\~\//$HOME/}" --complete "${words[@]:1}" 2>/dev/null)
	for i in "${!COMPREPLY[@]}"; do
		# Bash replaces only what follows the last of those characters, and quotes nothing.
		COMPREPLY[i]=${COMPREPLY[i]#"${last%"$typed"}"}
		[[ -z ${COMPREPLY[i]} ]] || printf -v 'COMPREPLY[i]' %q "${COMPREPLY[i]}"
	done
	if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[=@] ]]; then
		compopt -o nospace 2>/dev/null
	fi
	return 0
}

complete -o default -F _ledctl ledctl
