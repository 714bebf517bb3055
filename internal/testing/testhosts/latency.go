//go:build hosts

package testhosts

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// Latency measures the time of a short message between the first two hosts, without MPI.
func (n *Network) Latency(t *testing.T) time.Duration {
	t.Helper()
	trips := n.roundTrips(t, 1, 15)
	slices.Sort(trips)
	return trips[len(trips)/2] / 2
}

// roundTrips sends a byte from the first host to another and back, a number of times.
func (n *Network) roundTrips(t *testing.T, host, count int) (trips []time.Duration) {
	t.Helper()
	const limit = 30 * time.Second
	var listener net.Listener
	var near net.Conn
	check(t, onHost(n.hosts[host], func() (err error) {
		listener, err = net.Listen("tcp4", address(host)+":0")
		return err
	}))
	check(t, onHost(n.hosts[0], func() (err error) {
		// A link that is still coming up gives "no route to host".
		for deadline := time.Now().Add(limit); ; time.Sleep(100 * time.Millisecond) {
			if near, err = net.DialTimeout("tcp4", listener.Addr().String(), limit); err == nil || time.Now().After(deadline) {
				return err
			}
		}
	}))
	far, err := listener.Accept()
	check(t, err)
	check(t, errors.Join(near.SetDeadline(time.Now().Add(limit)), far.SetDeadline(time.Now().Add(limit))))
	for range count {
		began := time.Now()
		check(t, errors.Join(pass(near, far), pass(far, near)))
		trips = append(trips, time.Since(began))
	}
	check(t, errors.Join(near.Close(), far.Close(), listener.Close()))
	return trips
}

func pass(from, to net.Conn) error {
	message := []byte{0}
	if _, err := from.Write(message); err != nil {
		return err
	}
	_, err := io.ReadFull(to, message)
	return err
}

// onHost runs the action on a thread in a host's network. Sockets that it opens stay there.
func onHost(pid int, action func() error) error {
	verdict := make(chan error)
	go func() {
		// Never unlocked, so that the thread ends with this goroutine.
		runtime.LockOSThread()
		space, err := os.Open(fmt.Sprintf("/proc/%d/ns/net", pid))
		if err == nil {
			err = errors.Join(unix.Setns(int(space.Fd()), unix.CLONE_NEWNET), space.Close())
		}
		if err == nil {
			err = action()
		}
		verdict <- err
	}()
	return <-verdict
}
