/* How `auto` shares its work among the engines. docs/solver.md prints this table.
 *
 * A row is DD_POLICY(features, reason, shares...). It applies to a graph that has all its features
 * (portfolio/features.h). An engine's share, out of 64, comes from the first row that applies and
 * names it, or else from core/engine_table.h. The engine with the largest share among those that
 * prove is the lead, and gets 64. The others get enough that a wrong row costs a small factor. */

DD_POLICY(HAS(thin), "the treewidth is small", SHARE(tree, 512))
DD_POLICY(HAS(may_be_thin), "the treewidth may be small", SHARE(tree, 3))
DD_POLICY(HAS(no_budget) | HAS(moderate_degree) | HAS(small),
          "small, though only a solution is missing", SHARE(cover, 12), SHARE(reduce, 6))
DD_POLICY(HAS(no_budget) | HAS(moderate_degree),
          "the clique LP meets the bound, so only a solution is missing", SHARE(learning, 64),
          SHARE(sweep, 6), SHARE(simplex, 0), SHARE(cover, 0), SHARE(reduce, 0), SHARE(primal, 6))
DD_POLICY(HAS(small_budget) | HAS(tiny_gap), "the clique LP is near the value", SHARE(learning, 64),
          SHARE(simplex, 12), SHARE(sweep, 32))
DD_POLICY(HAS(small_budget), "the clique LP is near the bound", SHARE(learning, 32))
DD_POLICY(HAS(large_budget), "the clique LP is far from the bound", SHARE(learning, 1))

DD_POLICY(HAS(beaten_lp), "another engine bounds far better", SHARE(simplex, 1))
DD_POLICY(HAS(packing) | HAS(geometric) | HAS(narrow), "a packing, but with a narrow frontier",
          SHARE(simplex, 12), SHARE(sweep, 64))
DD_POLICY(HAS(packing) | HAS(stalled), "a packing, but the gap has stalled", SHARE(primal, 192))
DD_POLICY(HAS(packing) | HAS(loose_lp), "a packing, but its LP is loose", SHARE(simplex, 12),
          SHARE(cover, 64), SHARE(primal, 64))
DD_POLICY(HAS(packing) | HAS(remote_gap), "a packing, but a proof is remote", SHARE(primal, 32))
DD_POLICY(HAS(packing) | HAS(dense), "a dense packing", SHARE(cover, 12), SHARE(sweep, 0),
          SHARE(primal, 32))
DD_POLICY(HAS(packing), "few large cliques cover the conflicts", SHARE(simplex, 64),
          SHARE(sweep, 6), SHARE(cover, 3), SHARE(primal, 6))

DD_POLICY(HAS(dense) | HAS(long_proof), "the proof is long, so solutions matter most",
          SHARE(primal, 192))
DD_POLICY(HAS(dense) | HAS(geometric), "dense, but with a small frontier", SHARE(sweep, 64),
          SHARE(cover, 32))
DD_POLICY(HAS(dense), "dense, so colouring bounds are strong", SHARE(cover, 64), SHARE(sweep, 0),
          SHARE(reduce, 0), SHARE(learning, 0), SHARE(primal, 0))

DD_POLICY(HAS(tiny_gap) | HAS(packing), "the value is very near the bound", SHARE(learning, 48))
DD_POLICY(HAS(close_gap) | HAS(remote_gap), "the value is relatively near the bound",
          SHARE(learning, 24))
DD_POLICY(HAS(close_gap), "the value is near the bound", SHARE(learning, 4))

DD_POLICY(HAS(reducible) | HAS(low_degree) | HAS(hubs), "deciding a hub removes many vertices",
          SHARE(reduce, 64), SHARE(cover, 64), SHARE(sweep, 6), SHARE(primal, 1))
DD_POLICY(HAS(reducible) | HAS(low_degree) | HAS(very_small), "small enough to branch and reduce",
          SHARE(reduce, 64), SHARE(sweep, 6), SHARE(primal, 1))
DD_POLICY(HAS(reducible) | HAS(low_degree), "reductions apply after each branching",
          SHARE(reduce, 64))
DD_POLICY(HAS(reducible), "reductions may apply after branching", SHARE(reduce, 6))

DD_POLICY(HAS(stalled), "the gap has stalled, so solutions matter most", SHARE(primal, 192))
DD_POLICY(HAS(needs_lp) | HAS(remote_gap), "a proof is remote, so solutions matter most",
          SHARE(primal, 48))
DD_POLICY(HAS(narrow) | HAS(wide_gap), "a better solution would prune much", SHARE(primal, 12))
DD_POLICY(HAS(small) | HAS(short_proof), "its proof is well under way", SHARE(cover, 64))
DD_POLICY(HAS(narrow) | HAS(small), "small, though the frontier is narrow", SHARE(cover, 6))
DD_POLICY(HAS(narrow), "the frontier is narrow", SHARE(sweep, 64), SHARE(cover, 0),
          SHARE(primal, 6))

DD_POLICY(HAS(tight_lp) | HAS(small), "small, though the LP is tight", SHARE(cover, 12))
DD_POLICY(HAS(tight_lp), "the LP is tight", SHARE(sweep, 64), SHARE(cover, 0), SHARE(primal, 6))
DD_POLICY(HAS(long_proof), "the proof is long, so solutions matter most", SHARE(primal, 192))
DD_POLICY(HAS(needs_lp), "the LP bounds better than a colouring", SHARE(sweep, 64),
          SHARE(cover, 32), SHARE(primal, 6))
DD_POLICY(HAS(moderate_degree), "sparse enough that a sweep may end", SHARE(sweep, 6))
