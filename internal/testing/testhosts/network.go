//go:build hosts

// Package testhosts makes hosts on this machine for a test: each has its own name
// and network namespace, and a link to a switch that is in a namespace too. Nothing
// connects them to any other network. They share this machine's files and CPUs.
//
// It needs root, Open MPI, iproute2 and, for delay, vde-switch and vde-wirefilter.
package testhosts

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmhd/halo/mpi"
	"rmhd/internal/testing/mpitest"
)

// subnet is reserved for documentation (RFC 5737), so no real host has such an address.
const subnet = "192.0.2.0/24"

func address(host int) string { return fmt.Sprint("192.0.2.", host+1) }

// Link says what each host's link adds to a packet, in either direction. A
// message between two hosts crosses two links.
type Link struct {
	Delay, Jitter time.Duration
}

// Network is a running set of hosts.
type Network struct {
	dir string
	// Each namespace is known by a process that lives in it.
	hub   int
	hosts []int
}

// Start makes the hosts. They end with the test.
func Start(t *testing.T, hosts int, link Link) *Network {
	t.Helper()
	if !strings.Contains(mpi.Version(), "Open MPI") {
		t.Fatalf("the hosts are set up for Open MPI's launcher, and this is %s", mpi.Version())
	}
	// A test's own TempDir can be too long for a socket.
	dir, err := os.MkdirTemp("", "hosts")
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	n := &Network{dir: dir, hub: newNamespace(t)}
	shell(t, n.hub, "ip link add switch up type bridge")
	for host := range hosts {
		pid := newNamespace(t)
		n.hosts = append(n.hosts, pid)
		shell(t, n.hub, "ip link add port%d up type veth peer name eth0 netns %d", host, pid)
		shell(t, pid, "hostname host%d; ip link set lo up; ip address add %s/24 dev eth0; ip link set eth0 up", host, address(host))
		if link == (Link{}) {
			shell(t, n.hub, "ip link set port%d master switch", host)
		} else {
			n.delay(t, host, link)
		}
	}
	n.writeAgent(t)
	for host := 1; host < hosts; host++ {
		n.roundTrips(t, host, 1)
	}
	return n
}

func newNamespace(t *testing.T) (pid int) {
	t.Helper()
	cmd := exec.Command("cat")
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS}
	return serve(t, cmd)
}

// serve runs a program until the test ends. Its input is a pipe, so that it also
// ends if the test dies without cleaning up.
func serve(t *testing.T, cmd *exec.Cmd) (pid int) {
	t.Helper()
	_, err := cmd.StdinPipe()
	check(t, err)
	if err := cmd.Start(); err != nil {
		t.Fatalf("%s: %v: hosts need root, and the packages that make test-hosts installs", cmd, err)
	}
	t.Cleanup(func() {
		check(t, cmd.Process.Kill())
		cmd.Wait() //nolint:errcheck // It was killed.
	})
	return cmd.Process.Pid
}

// enter returns the words that run a command in the namespaces of a process.
func enter(pid int) []string {
	return []string{"nsenter", "--target", strconv.Itoa(pid), "--net", "--uts"}
}

func inside(ctx context.Context, pid int, format string, args ...any) *exec.Cmd {
	words := append(enter(pid), "sh", "-ec", fmt.Sprintf(format, args...))
	return exec.CommandContext(ctx, words[0], words[1:]...)
}

func shell(t *testing.T, pid int, format string, args ...any) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), mpitest.TimeLimit)
	defer cancel()
	cmd := inside(ctx, pid, format, args...)
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
}

// delay leads a host's link through wirefilter, which unlike netem needs no kernel
// module: port, bridge, tap "near", a hub, the filter, tap "far", the switch.
func (n *Network) delay(t *testing.T, host int, link Link) {
	t.Helper()
	shell(t, n.hub, `ip link add wire%[1]d up type bridge; ip link set port%[1]d master wire%[1]d
		ip tuntap add near%[1]d mode tap; ip link set near%[1]d up master wire%[1]d
		ip tuntap add far%[1]d mode tap; ip link set far%[1]d up master switch`, host)
	socket := filepath.Join(n.dir, fmt.Sprint("wire", host))
	serve(t, inside(context.Background(), n.hub, "exec vde_switch --hub --tap near%d --sock '%s'", host, socket))
	shell(t, n.hub, "until [ -S '%s/ctl' ]; do sleep 0.02; done", socket)
	serve(t, inside(context.Background(), n.hub, "exec wirefilter -v '%s:tap://far%d' -d %g+%g",
		socket, host, 1e3*link.Delay.Seconds(), 1e3*link.Jitter.Seconds()))
}

// writeAgent writes what mpirun calls in place of ssh.
func (n *Network) writeAgent(t *testing.T) {
	t.Helper()
	script := "#!/bin/sh\nhost=$1; shift\ncase $host in\n"
	for host, pid := range n.hosts {
		script += fmt.Sprintf("%s) exec %s sh -c \"$*\" ;;\n", address(host), strings.Join(enter(pid), " "))
	}
	check(t, os.WriteFile(filepath.Join(n.dir, "agent"), []byte(script+"esac\nexit 255\n"), 0o777))
}

// Place makes the test's later launches run over TCP, with rank i on hosts[i] and
// mpirun beside rank 0. The ranks of a host must be consecutive. The variables, as
// NAME=VALUE, are for the ranks alone.
func (n *Network) Place(t *testing.T, hosts []int, variables ...string) {
	t.Helper()
	var slots []string
	for _, host := range hosts {
		slots = append(slots, address(host))
	}
	// Waiting ranks spin, and must not keep the filters from the CPUs.
	words := append(enter(n.hosts[hosts[0]]), "nice", "mpirun", "--host", strings.Join(slots, ","),
		"--mca", "plm_rsh_agent", filepath.Join(n.dir, "agent"), "--mca", "btl", "self,vader,tcp",
		"--mca", "btl_tcp_if_include", subnet, "--mca", "oob_tcp_if_include", subnet)
	for _, variable := range variables {
		words = append(words, "-x", variable)
	}
	t.Setenv("RMHD_MPIRUN", strings.Join(words, " "))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
