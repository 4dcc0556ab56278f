#!/usr/bin/env bats
# Completion in bash and zsh.

load helpers

setup() {
	common_setup
	write_ring aw21036:34
	printf '%s\n' '[scene doorbell]' 'color = red' >>ledd.ini
	PATH=$BUILD:$PATH
}

# What bash offers at the end of this line, in one line.
offered() {
	bash -c '. "$1"; COMP_LINE=$2 COMP_POINT=${#2}; _ledctl ledctl "${2##*[ =:]}"; echo "${COMPREPLY[*]}"' \
		- "$ROOT/conf/completion/ledctl.bash" "$1"
}

offers_the_names() {
	[ "$(offered 'ledctl -d t')" = top ]
	[ "$(offered 'ledctl set r')" = 'rgb ring' ]
	[ "$(offered 'ledctl play doo')" = doorbell ]
	[ "$(offered 'ledctl reg read gcc')" = GCCR ]
	[ "$(offered 'ledctl -d top reg write GCR.C')" = 'GCR.CLKFRQ GCR.CHIPEN' ]
	[ "$(offered 'ledctl config white')" = white-balance= ]
}

@test "bash completes commands, options, chips, colours and keys" {
	[ "$(offered 'ledctl di')" = diagnose ]
	[ "$(offered 'ledctl --tr')" = --trace ]
	[ "$(offered 'ledctl -d is' | xargs)" = "$(printf '%s@\n' "${CHIPS[@]%:*}" | grep ^is | xargs)" ]
	[ "$(offered 'ledctl set ring oran')" = 'orange orangered' ]
	[ "$(offered 'ledctl play spin peri')" = period= ]
	[ "$(offered 'ledctl play gau') $(offered 'ledctl play point back')" = 'gauge background=' ]
	[ "$(offered 'ledctl -d aw9120@1:0x2c,current=7mA config cu')" = 'current= curve=' ]
	[ -z "$(offered 'ledctl -c ')" ]
}

@test "bash completes the configuration's names, without a transfer" {
	offers_the_names
	bus_is_silent 1
}

@test "with ledd, the names and layers are ledd's" {
	start_ledd
	unset LEDCTL_CONFIG
	offers_the_names
	ledctl play doorbell
	[ "$(offered 'ledctl stop ')" = 'all doorbell' ]
}

@test "zsh completes a line at a press of Tab" {
	cat >type.zsh <<-'END'
		zmodload zsh/zpty
		zpty shell zsh -f -i
		zpty -w shell "fpath=($1 \$fpath); autoload compinit; compinit -u -D"
		zpty -w shell 'note() { print -r -- "$BUFFER" >>lines; BUFFER=; }; zle -N note; bindkey "^N" note'
		zpty -w -n shell $'ledctl pla\tdoo\t\Cn' $'ledctl config white\t\Cn' $'exit\n'
		while zpty -r shell; do :; done
	END
	timeout 30 zsh -f type.zsh "$ROOT/conf/completion" >screen 3>&-
	[ "$(sed 's/^ *//; s/ *$//' lines)" = $'ledctl play doorbell\nledctl config white-balance=' ]
}
