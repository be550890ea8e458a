#!/usr/bin/env bash
# Measures every figure in docs/performance.md, and draws its plots. Run it with nothing else running.
set -euo pipefail
cd "$(dirname "$0")"
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
go build -o "$dir" . ./experiments
PATH=$dir:$PATH

eight=1000,2683,7197,19307,51795,138950,372759,1000000
five=1000,5623,31623,177828,1000000

bench process
bench -rounds 3 build
bench -sizes 1000,2962,8773,25985,76967,227970,675234,2000000 strings
bench -by-size -rows uint64 -sizes 1000,3728,13895,51795,193070,719686,2682696,10000000 cuckoo
bench -rounds 3 scale
bench -sizes 1000,3981,15849,63096,251189,1000000 shapes
bench -by-size -sizes 1000,3139,9851,30917,97035,304550,955850,3000000 hashed algebra
bench sample
bench -by-size -rounds 3 -sizes 1000,100000,1000000 concurrent
bench pauses
bench -rows uint -sizes $eight deamortized backyard set
bench -rounds 3 -sizes $five twoway orient linear hicuckoo openaddr
bench -quick -rounds 3 deamortized-options backyard-options perfect arena unionfind
bench save
bench -by-size -sizes 30000,300000 frozen
experiments sizes latency
