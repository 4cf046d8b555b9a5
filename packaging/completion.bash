# shellcheck shell=bash
# Completion for qosopt. Commands, options and their choices come from the program's own help.

# Prints the first word of each entry under the heading $2 in the help $1.
_qosopt_entries() {
    sed -n "/^$2:/,/^\$/s/^  \([a-z][a-z-]*\) .*/\1/p" <<<"$1"
}

# Prints what may follow the option $2 of the help $1: its choices, or FILE, DIR or PROGRAM.
# Fails when that is not an option with a value.
_qosopt_values() {
    local line entry='^  (-[a-z])?,? +(--[a-z-]+) ([^ ]+)  +(.*)'
    local choices='^([a-z-]+, )*[a-z-]+ or [a-z-]+'
    local wrap=$'\n                          ' # before the rest of a long explanation
    while IFS= read -r line; do
        [[ $line =~ $entry && $2 && ($2 == "${BASH_REMATCH[1]}" || $2 == "${BASH_REMATCH[2]}") ]] ||
            continue
        local value=${BASH_REMATCH[3]} explanation=${BASH_REMATCH[4]}
        if [[ $value == FILE || $value == DIR || $value == PROGRAM ]]; then
            echo "$value"
        elif [[ $explanation =~ $choices ]]; then
            line=${BASH_REMATCH[0]//,/}
            echo "${line/ or / }"
        fi
        return 0
    done <<<"${1//"$wrap"/ }"
    return 1
}

_qosopt() {
    local program=${1/#\~\//$HOME/} word=$2 option=$3 help offer
    local -a command=("${COMP_WORDS[@]:1:COMP_CWORD > 1}")
    COMPREPLY=()
    help=$("$program" "${command[@]}" --help 2>/dev/null) || return 0

    # Bash splits --format=json into three words.
    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}
    if offer=$(_qosopt_values "$help" "$option"); then
        :
    elif [[ $word == -* ]]; then
        offer=$(sed -n '/^Options:/,/^$/s/^  [-a-z, ]\{4\}\(--[a-z-]*\).*/\1/p' <<<"$help")
    elif ((COMP_CWORD == 1)); then
        offer=$(_qosopt_entries "$help" Commands)
    else
        offer=FILE
    fi

    case $offer in
    FILE | PROGRAM) compopt -o default ;;
    DIR) compopt -o dirnames ;;
    *) mapfile -t COMPREPLY < <(compgen -W "$offer" -- "$word") ;;
    esac
}

complete -F _qosopt qosopt
