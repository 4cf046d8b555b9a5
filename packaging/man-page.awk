# Turns the overview, followed by each command's help, into a man page. The exit statuses move to
# the end.

function escape(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/`/, "\\(ga", text)
    return "\\&" text
}

# "  NAME VALUE   explanation"
function item(line,    gap) {
    sub(/^ +/, "", line)
    gap = index(line, "  ")
    if (!gap)
        return escape(line) "\n"
    term = substr(line, 1, gap - 1)
    line = substr(line, gap)
    sub(/^ +/, "", line)
    return ".TP\n\\fB" escape(term) "\\fR\n" escape(line) "\n"
}

function add(text) {
    part[place] = part[place] text
}

function end_block() {
    if (verbatim)
        add(".fi\n.RE\n")
    verbatim = listing = in_paragraph = 0
    place = commands ? "commands" : "overview"
}

/^Usage: / {
    commands = seen_overview++
    end_block()
    if (commands)
        add(".SS " escape(substr($0, 8)) "\n")
    else
        synopsis = escape(substr($0, 8))
    next
}
/^$/ { end_block(); next }
/^(Commands|Options):$/ { listing = 1; next }
/^Exit status:$/ { listing = 1; place = $0; part[place] = ""; next }
listing { add(item($0)); next }
/^  / {
    if (!verbatim)
        add(".RS 2\n.nf\n")
    verbatim = 1
    add(escape(substr($0, 3)) "\n")
    next
}
{
    if (verbatim)
        end_block()
    add((in_paragraph++ ? "" : ".PP\n") escape($0) "\n")
}

END {
    print ".TH QOSOPT 1 \"\" \"" version "\" \"User Commands\"\n.nh\n.ad l"
    print ".SH NAME\nqosopt \\- SCHED_DEADLINE budgets and container CPU shares for soft real-time tasks"
    print ".SH SYNOPSIS\n.B " synopsis
    printf ".SH DESCRIPTION\n%s", part["overview"]
    printf ".SH COMMANDS\n%s", part["commands"]
    printf ".SH EXIT STATUS\n%s", part["Exit status:"]
    print ".SH FILES\nThese are under the prefix of the installation, such as /usr."
    printf "%s", item("share/doc/qosopt/  The manual; docs/scenario.md describes the input")
    printf "%s", item("share/qosopt/scenarios/  Examples, which run where they are")
    printf "%s", item("share/qosopt/scenario.schema.json  A JSON Schema for editors")
    print ".SH SEE ALSO\n.BR sched (7),\n.BR sched_setattr (2),\n.BR chrt (1)"
}
