// Package twoway provides a chained hash table whose inserts take a fixed number
// of steps, at any load.
//
// Choose it when no insert may stall, and you would rather not depend on a stash
// or a rehash to get that: a key always has a place, at the head of a chain. It
// takes more memory than the built-in map, finds keys more slowly, and fills more
// slowly still.
//
// # Guarantees
//
// With s entries, n chains and stages of m = ⌊StageFraction·n⌋ keys:
//
//  1. Insert and Delete cost a Lookup and at most StepsPerInsert steps, always.
//     Nothing is ever rehashed, and only the key of the call is hashed.
//  2. Lookup reads two chains at most.
//  3. With inserts only and within Capacity, no chain is longer than ⌈s/m⌉ + 3
//     (Theorem 1). That is 7 at the defaults, however large the table.
//  4. Under any churn within Capacity, no chain is longer than ⌈3s/m⌉ + ⌈Load⌉ + 5,
//     where s is the most entries held. This follows from the sweep described
//     below, and is not in the paper. It is 17 at the defaults, which is more than
//     chaining with one choice gives at any real size. So judge by the table below.
//  5. Past Capacity the table doubles, about four entries (or one chain) per
//     operation, and no operation allocates more than two pages of 256 KiB and
//     their directories. A large table has its next few pages prepared by a
//     short-lived goroutine, for which no operation waits. Chains do not lengthen
//     with the number of doublings.
//
// The bounds on chains hold with high probability, for a random hash and enough
// steps to keep the queue short. When they fail, only speed suffers. Within
// Capacity nothing allocates, unless a long queue holds up more deleted keys than
// there are spare nodes (128, or fewer in a tiny table). An entry takes its key and
// value, 16 bytes more, and 12 for each chain. Memory is reused, never given back.
//
// This is the longest chain that was observed among 65,536, while a full table had
// its keys replaced ten times over. The last column is the mean for a table that
// gives each key one chain.
//
//	Load  keys deleted   mean  worst  bound 4  one choice
//	1     oldest first    4.1      5       17         7.7
//	1     at random       4.7      6       17         7.7
//	2     oldest first    6.2      8       28        10.5
//	2     at random       7.0      8       28        10.5
//
// # How it works
//
// A key has two chains, and starts in its first. Take chains as vertices, and a
// key as an arc from the chain that holds it to its other one. While the arcs
// form a forest, they can all point toward roots, and then no chain holds more
// than one of them. To add an arc, reverse the path from its tail to the root,
// which moves each key on that path to its other chain:
//
//	new key x, with chains u and v
//
//	u --a--> p --b--> r    v    becomes    r --b--> p --a--> u --x--> v
//
// An arc that would close a cycle is dropped, and its key stays where it is. After
// m arcs, before the trees grow large, the stage ends: the graph is forgotten and
// a new one begun. So each stage adds about one key to a chain. The climbing and
// reversing are broken into steps, and wait in a queue for the operations to come.
//
// # Departures from the paper
//
//   - The paper has no Delete. Here a key leaves its chain at once, and its arc is
//     cut between two requests, when that cannot mislead a search for roots.
//   - Each Delete moves a sweep on by one entry, with steps that the queue leaves
//     over. If the entry's chain is longer than ⌈Load⌉ + 1, it joins the current
//     stage. A round of the sweep spans at most 3s arcs, which gives bound 4.
//   - The paper's table does not grow. This one splits each chain in two, and
//     queues again the keys beyond ⌈Load⌉ + 1 in either part.
//   - The queue holds 64 keys. One that finds it full stays where it is, and
//     Stats counts it, so that too few steps never cost memory.
//   - One array of stamped arcs stands for the two graphs. Zeroing the spare graph
//     at the paper's rate leaves it dirty when the queue has a backlog. Stamps
//     are reused, so a step may wipe old ones from one chain, or from up to 36 if
//     stages are short. To bound that, StageFraction counts as at least 1/256.
//   - Chains are singly linked, and each has a 16-bit filter that spares most
//     misses from reading it. A step that moves a key reads the chain it leaves.
//   - The paper's loop takes κ − 1 steps. StepsPerInsert is the number taken.
//
// The algorithm is Pseudocode 6 of Dalal, Devroye, Malalla and McLeish, "Two-Way
// Chaining with Reassignment".
package twoway
