# shellcheck shell=bash
# Completion for ledctl, which works out the words itself.

_ledctl() {
	local line=${COMP_LINE:0:COMP_POINT} words last

	# Not COMP_WORDS, which is cut at the @, : and = that devices and keys have in them.
	read -ra words <<<"$line"
	[[ $line != *[[:space:]] ]] || words+=('')
	last=${words[-1]}
	mapfile -t COMPREPLY < <("$1" --complete "${words[@]:1}" 2>/dev/null)
	# Bash replaces only what follows the last of those characters.
	COMPREPLY=("${COMPREPLY[@]#"${last%"$2"}"}")
	if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[=@] ]]; then
		compopt -o nospace 2>/dev/null
	fi
	return 0
}

complete -o default -F _ledctl ledctl
