# What the cases for the shell may use.
P3='--measure mean --window 300:500'
ONE="study/S1.erp --bins 2 --channels Pz --format csv --precision 5"
EPOCHS='--criterion all --keep-boundary --epochs random:3 --seed 7 --events B1(11),B2(12)'
INPUT='--input-unit mV --input-rate 100 --input-start -20 --keep-going'

# The score of one waveform with each word after the option, as in: each --area "$P3" positive
each() {
  local option=$1 others=$2 word table
  for word in "${@:3}"; do
    table=$(erpmeter measure $ONE $others "$option" "$word") || exit
    echo "$word $(cell value <<<"$table")"
  done
}

# A column of a table without quoted commas, in one line.
cell() {
  awk -F, -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
    { printf "%s%s", (NR > 2 ? " " : ""), $at } END { print "" }'
}

# Enough of a file's start to tell its format.
signature() {
  head -c 16 "$1" | tr '\t' _ | tr -cd '[:alpha:],_' | sed -E 's/^(PK|MATLAB|NUMPY).*/\1/'
  echo
}
