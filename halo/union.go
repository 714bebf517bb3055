package halo

import "math"

// Union gives every rank the bitwise or of all ranks' words. All must have equally many.
func Union(c Comm, words []uint64) {
	size := c.Size()
	// After each round a rank knows of twice as many others. Hearing of one twice does no harm.
	for distance := 1; distance < size && len(words) > 0; distance *= 2 {
		above, below := (c.Rank()+distance)%size, (c.Rank()-distance+size)%size
		routes := []Route{{Peer: above, Count: len(words)}}
		if below != above {
			routes = append(routes, Route{Peer: below, Count: len(words)})
		}
		messages := c.NewExchange(routes)
		for route := range routes {
			sent, _ := messages.Buffers(route)
			for i, word := range words {
				sent[i] = math.Float64frombits(word)
			}
		}
		messages.Start()
		messages.Wait()
		for route := range routes {
			_, received := messages.Buffers(route)
			for i := range words {
				words[i] |= math.Float64bits(received[i])
			}
		}
		messages.Close()
	}
}
