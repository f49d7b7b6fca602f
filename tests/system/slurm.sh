#!/usr/bin/env bash
# `cognate run --slurm` against real Slurm, on a synthetic corpus. The script runs itself inside a private cluster.
set -euo pipefail
: "${COGNATE:?set it to the cognate binary, or use make test-system}"
[[ ${1-} == --in-cluster ]] || exec scripts/with-slurm.sh "$0" --in-cluster

COGNATE=$(realpath "$COGNATE")
configs=$PWD/configs
scratch=$(mktemp -d)
driver=
trap '[[ -z $driver ]] || kill "$driver" 2>/dev/null; rm -rf "$scratch"' EXIT
cd "$scratch"
passed=0

fail() {
  echo "slurm.sh, line ${BASH_LINENO[-2]}: $*" >&2
  cat "$scratch/err" >&2
  exit 1
}
pass() {
  echo "ok: $1"
  passed=$((passed + 1))
}
says() { grep -qE -- "$1" "$scratch/err" || fail "standard error does not say: $1"; }
same() { cmp "$1" "$2" || fail "$1 and $2 differ"; }
wait_for() {
  for _ in {1..600}; do
    "$@" && return
    sleep 0.2
  done
  fail "waited two minutes for: $*"
}
has_ended() { ! kill -0 "$driver" 2>/dev/null; }
says_or_ended() { grep -qE -- "$1" "$scratch/err" || has_ended; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
running_is() { [[ $(squeue --noheader --array --states=running --format=%K | xargs) == "$1" ]]; }

# start ARGUMENTS... runs Cognate in the background, and finish STATUS waits for it.
start() {
  : >"$scratch/err"
  # Without job control, a background command would ignore Ctrl-C.
  set -m
  "$COGNATE" run --format csv "$@" >"$scratch/out" 2>"$scratch/err" &
  driver=$!
  set +m
}
finish() {
  local status=0
  wait "$driver" 2>/dev/null || status=$?
  driver=
  [[ $status == "$1" ]] || fail "the exit status is $status, not $1"
}
run() {
  start "${@:2}"
  finish "$1"
}
# The stages that were submitted, each with its number of tasks.
submitted() {
  local found
  found=$(sed -nE 's/^([a-z]+): submitted ([0-9]+) of.*/\1:\2/p' "$scratch/err" | xargs)
  [[ $found == "$1" ]] || fail "submitted '$found', not '$1'"
}
job_of() { sed -nE "s/^$1: submitted .* job ([0-9]+)$/\1/p" "$scratch/err"; }

# corpus FOLDER FIRST LAST writes a method for each number. Those of one remainder by 5 are clones.
corpus() {
  mkdir -p -- "$1"
  for ((n = $2; n <= $3; n++)); do
    local v=v$((n % 5))
    cat >"$1/F$n.java" <<JAVA
class F$n {
  int total$n(int[] ${v}s, int ${v}Limit) {
    int ${v}Sum = $n;
    for (int ${v}At = 0; ${v}At < ${v}s.length; ${v}At++) {
      ${v}Sum += Math.min(${v}s[${v}At], ${v}Limit);
    }
    return ${v}Sum * ${v}Limit;
  }
}
JAVA
  done
}
corpus src 1 40
small=(--part-size 8K)
"$COGNATE" run src --format csv --work local "${small[@]}" --shards 4 >expected
[[ $(wc -l <expected) == 141 ]] || fail "the local run did not find the 5 groups of 8"

# This sbatch is the real one, but a task waits for as long as a file named hold-JOBNAME-INDEX exists.
mkdir gated
cat >gated/sbatch <<SH
#!/usr/bin/env bash
for word; do
  [[ \$word != *.sh ]] || grep -q hold- "\$word" ||
    sed -i '1a while [ -e "$scratch/hold-\$SLURM_JOB_NAME-\$SLURM_ARRAY_TASK_ID" ]; do sleep 0.1; done' "\$word"
done
exec $(command -v sbatch) "\$@"
SH
chmod +x gated/sbatch
start_gated() { PATH=$scratch/gated:$PATH start "$@"; }

options=(src "${small[@]}" --work plain --config "$configs/cluster.toml" --shards 4 --threads 2 --memory 256M
  --slurm-partition other --slurm-option "--comment=it's \$HOME")
SQUEUE_PARTITION=main run 0 "${options[@]}"
same out expected
submitted "tokenize:4 rank:4 index:4 query:4 verify:4"
says "verify: 4 of 4 tasks done"
scontrol show job "$(job_of index)_1" >shown
for setting in Partition=other TimeLimit=02:00:00 MinMemoryNode=384M CPUs/Task=2 "Comment=it's \$HOME"; do
  grep -qF "$setting" shown || fail "the job lacks $setting: $(cat shown)"
done
diff -r --exclude='manifest-*' local plain || fail "the work folders differ"
pass "the report and the datasets are those of a local run, and the options reach Slurm"

run 0 "${options[@]}"
same out expected
submitted ""
run 0 "${options[@]}" --threshold 0.9
submitted "index:4 query:4 verify:4"
pass "a second call submits nothing, and a new threshold only the later stages"

for file in src/*.java; do
  printf '{"path": "%s", "content": "%s"}\n' "$file" "$(tr '\n' ' ' <"$file")" >>"table-${#file}.jsonl"
done
"$COGNATE" dedup table-*.jsonl -o kept-local --work local >summary
grep -q '^Removed 35 of 40 rows' summary || fail "dedup did not keep one of each group"
"$COGNATE" dedup table-*.jsonl -o kept-slurm --work dedup --slurm --shards 2 >summary 2>"$scratch/err"
submitted "tokenize:2 rank:2 index:2 query:2 verify:2 choose:2 write:2"
diff -r --exclude='manifest-*' kept-local kept-slurm || fail "dedup wrote other files under Slurm"
pass "dedup writes the files of a local run"

options=(src "${small[@]}" --work killed --slurm --shards 3)
touch hold-cognate-rank-1
start_gated "${options[@]}"
wait_for grep -q "rank: 2 of 3" err
wait_for running_is 1
scancel --batch --signal=KILL "$(job_of rank)_1"
finish 2
says "error: rank shard 1/3 \(task $(job_of rank)_1\) ended as (FAILED|CANCELLED); its log killed/.*/2-rank-1.log"
[[ -f $(grep -oE "killed/[^ ]*log" err | tail -n 1) && ! -s out ]] || fail "there is no log, or there is a report"
wait_for queue_is_empty
run 0 "${options[@]}"
submitted "rank:1 index:3 query:3 verify:3"
same out expected
rm hold-*
pass "a killed task is named with its log, nothing stays queued, and only what is missing is resubmitted"

touch hold-cognate-tokenize-0
for signal in INT TERM; do
  start_gated src --work "stopped-$signal" --slurm
  wait_for grep -q "verify: submitted" err
  wait_for running_is 0
  kill -s "$signal" "$driver"
  finish 2
  says "interrupted"
  wait_for queue_is_empty
done
pass "Ctrl-C and SIGTERM cancel every job"

start_gated src --work cancelled --slurm --shards 3 --slurm-option=--begin=now+1hour
wait_for grep -qE "tokenize: job .* is pending \(BeginTime\)" err
scancel "$(job_of tokenize)"
finish 2
says "tokenize shard 0/3 .* ended as CANCELLED; it left no log.*2 more failed"
wait_for queue_is_empty
pass "a pending job says why, and one that is cancelled from outside is an error"

cp -r src edited
start_gated edited --work edited-work --slurm
wait_for grep -q "verify: submitted" err
echo >>edited/F7.java
rm hold-*
finish 2
says "tokenize shard 0/1 .* ended as FAILED; its log .* ends: error: edited/F7.java has changed"
wait_for queue_is_empty
pass "a task's own error is shown"

start src --work orphan --slurm --shards 2
wait_for grep -q "verify: submitted" err
kill -KILL "$driver"
finish 137
wait_for queue_is_empty
run 0 src --work orphan --slurm --shards 2
submitted ""
same out expected
pass "the jobs finish without the command that submitted them"

# This squeue fails once, and then forgets each task as soon as it ends.
mkdir forgetful
cat >forgetful/squeue <<SH
#!/usr/bin/env bash
mkdir "$scratch/asked" 2>/dev/null && exit 1
exec $(command -v squeue) "\$@" --states=pending,running,completing
SH
chmod +x forgetful/squeue
touch hold-cognate-rank-0
PATH=$scratch/forgetful:$PATH start_gated src --work forgotten --slurm --shards 2
wait_for grep -q "verify: submitted" err
wait_for compgen -G "forgotten/store/ranks-*/manifest-*" >/dev/null
wait_for running_is 0
scancel "$(job_of rank)_0"
finish 2
says "warning: squeue failed.*trying again"
says "error: rank shard 0/2 .* ended as unfinished; its log [^;]*$"
rm hold-*
wait_for queue_is_empty
pass "a silent controller is asked again, and tasks that Slurm has forgotten are judged by their datasets"

printf '\0\0\0' >edited/Binary.java
run 2 edited --work strict --slurm --shards 2 --strict
says "error: --strict: edited/Binary.java was skipped"
wait_for queue_is_empty
run 2 edited --work strict --slurm --shards 2 --strict
submitted ""
run 0 edited --work lenient --slurm --shards 2
says "warning: edited/Binary.java was skipped"
pass "skipped files and --strict reach the user"

odd="a b'c\"d \$(touch injected) %j %a;"
mkdir "$odd"
cd "$odd"
corpus "new $odd"$'\n\xff' 41 45
corpus "-old $odd" 1 10
for work in "work $odd" $'back\\slash \xff'; do
  options=(run --files-from - "--against=-old $odd" --format csv)
  printf '%s\0' new* | "$COGNATE" "${options[@]}" --work local >../expected
  printf '%s\0' new* | "$COGNATE" "${options[@]}" --work "$work" --slurm --shards 2 >../out 2>../err || fail "it failed"
  same ../out ../expected
  submitted "tokenize:2 tokenize:2 rank:2 index:2 query:2 verify:2"
done
[[ $(grep -ac -- -old ../out) == 10 ]] || fail "the 10 pairs across the corpora were not found"
corpus new 46 46
printf '%s\0' new* | "$COGNATE" "${options[@]}" --work "$work" --slurm --shards 2 >../out 2>../err || fail "it failed"
submitted "tokenize:2 query:2 verify:2"
cd ..
[[ -z $(find . -name injected -o -name 'slurm-*.out') ]] || fail "an argument was run, or a log went astray"
pass "odd paths stay text, with --files-from - and --against"

run 2 src --work refused --slurm --slurm-partition nowhere
says "cannot submit tokenize: .*invalid partition"
run 2 src --work refused --slurm --shards 2000
says "keep --shards within MaxArraySize"
queue_is_empty || fail "jobs are left"
pass "sbatch's refusal is passed on"

# wrap FOLDER writes an sbatch from standard input, in which $real is the real one and $script the job's script.
wrap() {
  mkdir "$1"
  {
    echo '#!/usr/bin/env bash'
    printf 'real=%q scratch=%q\n' "$(command -v sbatch)" "$scratch"
    cat <<'SH'
for word; do [[ $word != *.sh ]] || script=$word; done
SH
    cat
  } >"$1/sbatch"
  chmod +x "$1/sbatch"
}
"$COGNATE" run src --format csv --work local >expected

# MaxSubmitJobs needs the accounting database, so this sbatch enforces it, in Slurm's words.
wrap limited <<'SH'
tasks=0
for word; do
  [[ $word != --array=* ]] || IFS=, read -ra ranges <<<"${word#*=}"
done
for range in "${ranges[@]}"; do tasks=$((tasks + ${range#*-} - ${range%-*} + 1)); done
(($(squeue --noheader --array | wc -l) + tasks > LIMIT)) || exec "$real" "$@"
echo "sbatch: error: AssocMaxSubmitJobLimit
sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
exit 1
SH
LIMIT=3 PATH=$scratch/limited:$PATH run 0 src --work room-for-one --slurm --shards 2
submitted "tokenize:2 rank:2 index:2 query:2 verify:2"
same out expected
other=$(sbatch --parsable --hold --output=/dev/null --wrap=true)
LIMIT=1 PATH=$scratch/limited:$PATH start src --work room-for-one --slurm --shards 2 --threshold 0.71
wait_for says_or_ended "waiting for your other jobs"
scancel "$other"
finish 0
submitted "index:1 index:1 query:1 query:1 verify:1 verify:1"
same out expected
LIMIT=0 PATH=$scratch/limited:$PATH run 2 src --work no-room --slurm --shards 2
says "AssocMaxSubmitJobLimit.*not even one task is accepted"
pass "a limit on queued jobs is kept, whether it has room for one array, one task or none"

# The first answer is lost after the job was accepted, and the second request never arrives.
wrap busy <<'SH'
if mkdir "$scratch/first" 2>/dev/null; then
  "$real" "$@" >/dev/null
elif ! mkdir "$scratch/second" 2>/dev/null; then
  exec "$real" "$@"
fi
echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" >&2
exit 1
SH
PATH=$scratch/busy:$PATH run 0 src --work busy-work --slurm --slurm-option=--comment=busy
same out expected
says "warning: sbatch failed.*timed out.*trying again"
[[ $(squeue --noheader --states=all --format=%k | grep -c busy) == 5 ]] || fail "a job was submitted twice"
pass "an sbatch that timed out is repeated, unless its job was accepted"

# As behind NFS's cache, the earlier tokens and clones stay in view after their tasks, until catch_up.
wrap lagging <<'SH'
grep -q earlier "$script" || {
  sed -i 's/^exec //' "$script"
  cat >>"$script" <<'TASK'
case $SLURM_JOB_NAME in *tokenize) kind=tokens ;; *verify) kind=clones ;; *) exit ;; esac
dataset=$(echo nfs/store/$kind-*)
mv "$dataset" "later-$kind" && mv "earlier/${dataset#nfs/}" "$dataset"
TASK
}
exec "$real" "$@"
SH
catch_up() {
  local dataset
  dataset=$(echo nfs/store/"$1"-*)
  mv "$dataset" "outdated-$1" && mv "later-$1" "$dataset"
}
rank_waits() { grep -qs "waiting for the file system" nfs/store/slurm/*/2-rank-0.log || has_ended; }
corpus grown 1 20
"$COGNATE" run grown --work nfs >/dev/null
cp -r nfs earlier
corpus grown 21 40
# Slurm forgets the tasks too, so only their logs tell that they succeeded.
PATH=$scratch/lagging:$scratch/forgetful:$PATH start grown --work nfs --slurm
wait_for rank_waits
catch_up tokens
wait_for says_or_ended "verify: waiting for the file system"
catch_up clones
finish 0
same <(sed s/grown/src/g out) expected
pass "a node and the login node wait for a dataset that shows late, and never use the one before it"

touch hold-cognate-tokenize-1
for state in "" State=SpecialExit; do
  start_gated src --work "held$state" --slurm --shards 2 --quiet
  wait_for compgen -G "held$state/store/tokens-*/manifest-*" >/dev/null
  wait_for running_is 1
  scontrol requeuehold ${state:+"$state"} "$(squeue --noheader --states=running --format=%i)"
  wait_for has_ended
  finish 2
  says "error: tokenize shard 1/2 .* ended as held \((job requeued in held state|SPECIAL_EXIT)\)"
  wait_for queue_is_empty
done
rm hold-*
start src --work local --slurm --threshold 0.72 --quiet --slurm-option=--hold
wait_for grep -qE "warning: index: job .* is held \(JobHeldUser\); release it with .scontrol release" err
squeue --noheader --format=%F | xargs scontrol release
finish 0
same out expected
pass "a task that Slurm put aside is an error, and one that a person holds is a warning"

wrap telling <<'SH'
sed -i "1a env | grep ^SLURM_MEM_PER >'$scratch/memory'" "$script"
exec "$real" "$@"
SH
SLURM_MEM_PER_NODE=64000 PATH=$scratch/telling:$PATH run 0 src --work local --slurm --threshold 0.73
[[ $(<memory) == SLURM_MEM_PER_CPU=512 ]] || fail "a task was told: $(<memory)"
pass "a task is not told the memory of the allocation that submitted it"

echo "slurm: $passed passed, 0 failed"
