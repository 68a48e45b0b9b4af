//go:build linux

// Command guest is the first process of the machine that scripts/test-avx512
// emulates. It runs each test binary under /tests with the flags in /flags,
// reports on the console, and turns the machine off.
package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/qwbench/qwbench/internal/simd"
)

func main() {
	if os.Getpid() != 1 {
		fmt.Fprintln(os.Stderr, "guest: this program turns its machine off, so it runs only under scripts/test-avx512")
		os.Exit(2)
	}
	if err := run(); err != nil {
		fmt.Println("guest: failed:", err)
	} else {
		fmt.Println("guest: passed")
	}
	// The report must leave the serial port before the power does.
	_ = unix.IoctlSetInt(unix.Stdout, unix.TCSBRK, 1)
	fmt.Println("guest:", unix.Reboot(unix.LINUX_REBOOT_CMD_POWER_OFF))
}

func run() error {
	fmt.Println("guest: tier", simd.Best())
	if simd.Best() != simd.AVX512 {
		return errors.New("the emulated processor does not offer AVX-512")
	}
	flags, err := os.ReadFile("/flags")
	if err := errors.Join(err, unix.Mount("proc", "/proc", "proc", 0, ""), unix.Mount("dev", "/dev", "devtmpfs", 0, "")); err != nil {
		return err
	}
	ran, failed := 0, 0
	err = filepath.WalkDir("/tests", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".test" {
			return err
		}
		test := exec.Command(path, strings.Split(strings.TrimSpace(string(flags)), "\n")...)
		test.Dir, test.Stdout, test.Stderr = filepath.Dir(path), os.Stdout, os.Stdout
		test.Env = []string{simd.Variable + "=" + simd.AVX512.String()}
		verdict := "ok"
		if ran++; test.Run() != nil {
			verdict = "FAIL"
			failed++
		}
		fmt.Println("guest:", verdict, strings.TrimPrefix(test.Dir, "/tests/"))
		return nil
	})
	if err == nil && (ran == 0 || failed > 0) {
		err = fmt.Errorf("%d of %d packages passed", ran-failed, ran)
	}
	return err
}
