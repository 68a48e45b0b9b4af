package cli

import (
	"io"
	"os"
	"strings"
	"testing"
)

// .ci/steps has the test against a real Slurm.
func TestSubmitDryRun(t *testing.T) {
	t.Setenv("PATH", "")
	dir := t.TempDir()
	sweepReport(t, "", "tree:5", "--copies", "9", "--seed", "3", "--out", dir, "--shard", "1/6")
	line := "submit --dry-run --shards 6 --array-limit 3 --partition long --time 1-2:00 --mem 4G --gpus a100:1 --cpus 8 --max-running 2 --seed 3 sweep tree:5 --copies 9 --out"
	o := run(t, "", append(strings.Fields(line), dir)...)
	for _, want := range []string{
		"--array=0-2%2\n", "shards=(0 2 3)", "--array=0-1%2\n", "shards=(4 5)", `'sweep' --shard "$shard/6" '--seed=3' 'tree:5'`,
		"#SBATCH --partition=long\n", "#SBATCH --time=1-2:00\n", "#SBATCH --mem=4G\n", "#SBATCH --gpus=a100:1\n", "#SBATCH --cpus-per-task=8\n",
	} {
		if o.status != statusOK || !strings.Contains(o.stdout, want) {
			t.Errorf("want %q, got %+v", want, o)
		}
	}
}

func TestSubmitBadInput(t *testing.T) {
	t.Setenv("PATH", "")
	t.Chdir(t.TempDir())
	for line, part := range map[string]string{
		"--shards 2 sweep cycle:5 --out run":                            "needs Slurm",
		"--dry-run sweep cycle:5 --out run":                             "--shards",
		"--dry-run --shards 2 sweep cycle:5":                            "--out DIR",
		"--dry-run --shards 2 match cycle:5 cycle:5":                    `"match"`,
		"--dry-run --shards 2 sweep absent.g6 --out run":                "absent.g6",
		"--dry-run --shards 2 sweep cycle:5 --out run --shard 0/2":      "leave it out",
		"--dry-run --shards 2 --program absent sweep cycle:5 --out run": "--program",
		"--dry-run --shards 2 sweep cycle:5 --out run --backend gpu":    "no backend",
		"--dry-run --shards 2 --mem 1G#x sweep cycle:5 --out run":       "1G#x",
	} {
		wantError(t, run(t, "", strings.Fields("submit "+line)...), part)
	}
}

func TestSubmitRunsTheProgramGiven(t *testing.T) {
	t.Setenv("PATH", "")
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	o := run(t, "", "submit", "--dry-run", "--shards", "2", "--program", program, "sweep", "cycle:5", "--backend", "cuda", "--out", t.TempDir())
	if o.status != statusOK || !strings.Contains(o.stdout, "exec '"+program+"' 'sweep'") || strings.Contains(o.stderr, "warning") {
		t.Errorf("got %+v", o)
	}
	without := submitCommand{app: &app{stderr: io.Discard}}
	if err := without.checkBackend("cuda"); (err == nil) != builtWithCUDA() {
		t.Errorf("got error %v for cuda without --program", err)
	}
}
