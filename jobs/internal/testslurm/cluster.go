//go:build cluster

// Package testslurm runs a real Slurm of one node for a test, in a scratch
// folder and on loopback. It needs Debian's slurmctld, slurmd, slurm-client
// and munge, and touches no Slurm that the machine may belong to.
package testslurm

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
)

// configuration declares 4 CPUs whatever the machine has. A requeued job waits
// until its credential has expired, so cred_expire is far below the usual 120 s.
// The partition "urgent" preempts the other three, each in its own way.
const configuration = `ClusterName=rmhd
SlurmctldHost=$host($address)
SlurmctldPort=$controllerPort
SlurmdPort=$nodePort
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$dir/munge.socket,cred_expire=20
SlurmUser=$user
SlurmdUser=$user
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
TmpFS=$dir
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
MpiDefault=pmix
MailProg=/bin/true
MessageTimeout=30
MinJobAge=3600
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=$host NodeAddr=$address CPUs=4 RealMemory=2000
PartitionName=DEFAULT Nodes=ALL PriorityTier=1
PartitionName=main Default=YES
PartitionName=grace PreemptMode=CANCEL GraceTime=120
PartitionName=abrupt PreemptMode=CANCEL
PartitionName=urgent PreemptMode=OFF PriorityTier=2
`

// Cluster is a running Slurm.
type Cluster struct {
	dir string
	env []string
}

// Start starts the daemons. They and their jobs end with the test.
func Start(t *testing.T) *Cluster {
	t.Helper()
	// A test's own TempDir can be too long for a socket, and munge needs it open to all.
	dir, err := os.MkdirTemp("", "slurm")
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	check(t, os.Chmod(dir, 0o755))
	c := &Cluster{dir: dir}
	c.env = append(slices.DeleteFunc(mpitest.Env(), steersSlurm), "SLURM_CONF="+c.Configuration(), "XDG_CONFIG_HOME="+dir)
	host := c.configure(t)

	c.daemon(t, "munged", "--foreground", "--socket="+c.path("munge.socket"), "--key-file="+c.path("munge.key"),
		"--pid-file="+c.path("munged.pid"), "--seed-file="+c.path("munged.seed"))
	WaitFor(t, "munged", func() bool {
		_, err := os.Stat(c.path("munge.socket"))
		return err == nil
	})
	c.daemon(t, "slurmctld", "-D")
	c.daemon(t, "slurmd", "-D", "-N", host)
	WaitFor(t, "an idle node", func() bool {
		state, err := c.Command(t, "sinfo", "-h", "-p", "main", "-o", "%t").Output()
		return err == nil && string(state) == "idle\n"
	})
	t.Cleanup(func() { c.Drain(t) })
	return c
}

// steersSlurm picks the variables that could lead a client to another cluster.
func steersSlurm(variable string) bool {
	return slices.ContainsFunc([]string{"SLURM", "SBATCH_", "SRUN_", "SQUEUE_", "SCANCEL_", "SCONTROL_", "SINFO_", "RMHD_SITE="},
		func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
}

func (c *Cluster) path(name string) string { return filepath.Join(c.dir, name) }

// Configuration returns the path of slurm.conf.
func (c *Cluster) Configuration() string { return c.path("slurm.conf") }

// configure writes the key and slurm.conf, and returns the name of the node.
func (c *Cluster) configure(t *testing.T) string {
	t.Helper()
	host, address := loopbackHost(t)
	me, err := user.Current()
	check(t, err)
	ports := freePorts(t, address, 2)
	values := map[string]string{
		"dir": c.dir, "host": host, "address": address, "user": me.Username, "controllerPort": ports[0], "nodePort": ports[1],
	}
	text := os.Expand(configuration, func(name string) string { return values[name] })
	check(t, os.WriteFile(c.Configuration(), []byte(text), 0o644))
	check(t, os.WriteFile(c.path("munge.key"), []byte(rand.Text()+rand.Text()), 0o600))
	check(t, os.Mkdir(c.path("state"), 0o755))
	check(t, os.Mkdir(c.path("spool"), 0o755))
	return host
}

// loopbackHost returns this machine's name and address. Slurm listens on the
// address of that name, so it must be on loopback.
func loopbackHost(t *testing.T) (host, address string) {
	t.Helper()
	name, err := os.Hostname()
	check(t, err)
	resolved, err := net.ResolveIPAddr("ip4", name)
	if err != nil || !resolved.IP.IsLoopback() {
		t.Fatalf("the host name %s resolves to %v (%v): give it a loopback address in /etc/hosts", name, resolved, err)
	}
	host, _, _ = strings.Cut(name, ".")
	return host, resolved.String()
}

func freePorts(t *testing.T, address string, count int) []string {
	t.Helper()
	var ports []string
	for range count {
		listener, err := net.Listen("tcp", address+":0")
		check(t, err)
		defer func() { check(t, listener.Close()) }()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

// daemon runs a program until the test ends, and shows its log if that failed.
func (c *Cluster) daemon(t *testing.T, name string, args ...string) {
	t.Helper()
	program, err := exec.LookPath(name)
	if err != nil {
		program = filepath.Join("/usr/sbin", name)
	}
	log, err := os.Create(c.path(name + ".log"))
	check(t, err)
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Dir, cmd.Stdout, cmd.Stderr = c.env, c.dir, log, log
	// A test that panics or is interrupted runs no cleanup.
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
	if err := cmd.Start(); err != nil {
		t.Fatalf("%v: install slurmctld, slurmd, slurm-client and munge, as make test-cluster does", err)
	}
	t.Cleanup(func() {
		deadline := time.AfterFunc(30*time.Second, func() { t.Log(name, "had to be killed:", cmd.Process.Kill()) })
		defer deadline.Stop()
		signalled, ended := cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()
		check(t, log.Close())
		if t.Failed() {
			text, err := os.ReadFile(log.Name())
			t.Logf("log of %s (signal: %v, exit: %v, read: %v):\n%s", name, signalled, ended, err, text)
		}
	})
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
