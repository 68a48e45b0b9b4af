package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qwbench/qwbench/internal/atomicfile"
	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/internal/slurm"
)

type submitCommand struct {
	*app
	resources          slurm.Resources
	shards, arrayLimit int
	out, tasksProgram  string
	wait, dryRun       bool
}

func (a *app) newSubmitCommand() *cobra.Command {
	c := &submitCommand{app: a}
	cmd := &cobra.Command{
		Use:   "submit --shards N [flags] {sweep | distinguish} ARGUMENT... --out DIR",
		Short: "Run the shards of a sweep as a Slurm job array",
		Long: `Run the shards of a sweep, or of distinguish, as a Slurm job array.

Flags before the command's name are submit's own, and the rest are passed on.
The same command again submits only the shards that are neither finished nor
still in the queue. With --wait, the exit status is 3 if any is left unfinished.`,
		Example: `  qwbench submit --shards 200 --partition long --time 4:00:00 --mem 2G sweep graphs.g6 --out run
  qwbench submit --shards 8 --gpus 1 --program ./qwbench-cuda --dry-run sweep graphs.g6 --probe time --backend cuda --out run`,
		Args: wantArgs(2, math.MaxInt, "a sweep or distinguish command line"),
		RunE: c.run,
	}
	flags, r := cmd.Flags(), &c.resources
	flags.SetInterspersed(false)
	flags.IntVar(&c.shards, "shards", 0, "how many shards to split the run into")
	flags.StringVar(&c.out, "out", "", "the run folder, if the command does not name it")
	flags.StringVar(&c.tasksProgram, "program", "", "the qwbench that the tasks run, such as a CUDA build (default: this one)")
	flags.StringVar(&r.Partition, "partition", "", "Slurm partition")
	flags.StringVar(&r.Account, "account", "", "Slurm account")
	flags.StringVar(&r.Time, "time", "", "time limit of a task, such as 4:00:00")
	flags.StringVar(&r.Memory, "mem", "", "memory of a task, such as 4G")
	flags.StringVar(&r.GPUs, "gpus", "", "GPUs of a task, such as 1 or a100:2")
	flags.IntVar(&r.CPUs, "cpus", 1, "cores of a task")
	flags.IntVar(&r.MaxRunning, "max-running", 0, "most tasks of an array that run at once")
	flags.StringArrayVar(&r.Extra, "sbatch", nil, "a further option for sbatch, as in --sbatch=--qos=long")
	flags.IntVar(&c.arrayLimit, "array-limit", 0, "most tasks in one array (default: the cluster's limit)")
	flags.BoolVar(&c.wait, "wait", false, "wait until no task is queued, and show progress")
	flags.BoolVar(&c.dryRun, "dry-run", false, "print the script, and change nothing")
	return cmd
}

func (c *submitCommand) run(cmd *cobra.Command, args []string) error {
	ctx := cmd.Context()
	args, err := c.commandLine(cmd, args)
	if err = cmp.Or(err, c.resources.Check(), c.findProgram()); err != nil {
		return err
	}
	limit, err := c.limit(ctx)
	if err != nil {
		return err
	}
	r := rehearsal{readOnly: c.dryRun, checkBackend: c.checkBackend}
	if err := c.rehearse(ctx, &r, slices.Insert(slices.Clone(args), 1, fmt.Sprintf("--shard=0/%d", c.shards))); err != nil {
		return err
	}
	campaign := &slurm.Campaign{Folder: r.folder, Array: slurm.Array{Resources: c.resources}}
	program, err := c.program(r.folder.Dir)
	if err != nil {
		return err
	}
	campaign.Array.Command = append([]string{program}, args...)
	if campaign.Array.Dir, err = os.Getwd(); err != nil {
		return err
	}
	if c.dryRun {
		return c.printScripts(ctx, campaign, limit)
	}

	jobs, err := campaign.Submit(ctx, limit)
	for _, job := range jobs {
		if !c.json {
			_, printErr := fmt.Fprintf(c.stdout, "submitted job %s for shards %s\n", job.ID, runfolder.Ranges(job.Shards))
			err = cmp.Or(err, printErr)
		}
	}
	if err != nil {
		return err
	}
	return c.conclude(ctx, campaign, jobs)
}

// commandLine returns what each task runs, but for --shard.
func (c *submitCommand) commandLine(cmd *cobra.Command, args []string) ([]string, error) {
	switch {
	case args[0] != "sweep" && args[0] != "distinguish":
		return nil, fmt.Errorf("submit runs sweep or distinguish, not %q (see qwbench submit --help)", args[0])
	case c.shards < 1 || c.shards > runfolder.MaxShards:
		return nil, fmt.Errorf("give --shards, from 1 to %d, before the word %s", runfolder.MaxShards, args[0])
	case slices.ContainsFunc(args, func(arg string) bool { return arg == "--shard" || strings.HasPrefix(arg, "--shard=") }):
		return nil, errors.New("submit gives each task its --shard: leave it out")
	}
	// These mean the same before the command's name as after it.
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"out", "seed", "backend", "tier", "device", "threads"}, flag.Name) {
			args = slices.Insert(slices.Clone(args), 1, "--"+flag.Name+"="+flag.Value.String())
		}
	})
	return args, nil
}

// limit returns the most tasks in one array. A dry run needs no cluster.
func (c *submitCommand) limit(ctx context.Context) (int, error) {
	if c.dryRun {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, 2*time.Second)
		defer cancel()
	}
	limit, err := slurm.ArrayLimit(ctx)
	if err != nil && c.dryRun {
		limit, err = slurm.DefaultArrayLimit, nil
	}
	if c.arrayLimit > 0 {
		limit = min(limit, c.arrayLimit)
	}
	return limit, err
}

// findProgram makes --program an absolute path to something that can be run.
func (c *submitCommand) findProgram() error {
	if c.tasksProgram == "" {
		return nil
	}
	path, err := exec.LookPath(c.tasksProgram)
	if err != nil {
		return fmt.Errorf("--program: %w; give the path of a qwbench, as in ./qwbench-cuda", err)
	}
	c.tasksProgram, err = filepath.Abs(path)
	return err
}

// checkBackend refuses a backend that every task would fail to open.
func (c *submitCommand) checkBackend(name string) error {
	if name != "cuda" {
		_, err := (&app{backend: backendFlags{name: name}}).openBackend(1)
		return err
	}
	if c.tasksProgram != "" || builtWithCUDA() {
		return nil
	}
	err := errors.New("the tasks would run this qwbench, which has no CUDA backend: name a CUDA build with submit --program PATH")
	if c.dryRun {
		c.notef("warning: %v", err)
		return nil
	}
	return err
}

func builtWithCUDA() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool {
		return s.Key == "-tags" && slices.Contains(strings.Split(s.Value, ","), "cuda")
	})
}

// program returns the path of what the tasks run: --program, or this program.
// "go run" deletes its binary on exit, so that one is copied into the run folder.
func (c *submitCommand) program(dir string) (string, error) {
	if c.tasksProgram != "" {
		return c.tasksProgram, nil
	}
	self, err := os.Executable()
	if err != nil || c.dryRun || !strings.Contains(self, "go-build") {
		return self, err
	}
	binary, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	kept, err := filepath.Abs(filepath.Join(dir, ".qwbench"))
	if err != nil {
		return "", err
	}
	if err := atomicfile.Write(kept, func(w io.Writer) error { _, err := w.Write(binary); return err }); err != nil {
		return "", err
	}
	return kept, os.Chmod(kept, 0o755)
}

func (c *submitCommand) printScripts(ctx context.Context, campaign *slurm.Campaign, limit int) error {
	state, err := campaign.State(ctx)
	if err != nil {
		return err
	}
	arrays, err := campaign.Arrays(state.Missing, limit)
	if err != nil {
		return err
	}
	scripts := []string{}
	for _, array := range arrays {
		c.notef("would pass this script to: sbatch %s", slurm.Quote(array.Options()...))
		scripts = append(scripts, array.Script())
	}
	if len(arrays) == 0 {
		c.notef("nothing to submit: every shard is finished or queued")
	}
	if c.json {
		return c.printJSON(map[string]any{"scripts": scripts})
	}
	_, err = io.WriteString(c.stdout, strings.Join(scripts, "\n"))
	return err
}

// conclude waits, if asked to, and says where the run stands.
func (c *submitCommand) conclude(ctx context.Context, campaign *slurm.Campaign, jobs []slurm.Job) error {
	state, err := campaign.State(ctx)
	if c.wait {
		bar, shown := c.newProgress(c.shards, "shards"), 0
		state, err = campaign.Wait(ctx, func(s slurm.State) {
			bar.add(len(s.Finished) - shown)
			shown = len(s.Finished)
		})
		bar.finish()
		if len(state.Finished) < c.shards {
			c.status = statusUndecided
		}
	}
	if stoppedBy(ctx, err) {
		c.notef("%s; the jobs go on, and the same command waits for them again", c.explain(err))
		return nil
	}
	if err != nil {
		return err
	}
	if len(state.Missing) > 0 {
		c.notef("shards %s ended unfinished: see %s, and repeat the command to resume them",
			runfolder.Ranges(state.Missing), filepath.Join(campaign.Folder.Dir, "logs"))
	}
	if c.json {
		return c.printJSON(struct {
			Submitted []slurm.Job `json:"submitted"`
			slurm.State
		}{append([]slurm.Job{}, jobs...), state})
	}
	_, err = fmt.Fprintf(c.stdout, "%d of %d shards finished, %d queued or running\n", len(state.Finished), c.shards, len(state.Queued))
	return err
}
