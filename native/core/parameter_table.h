/* Everything that steers the effort or a choice, and can never change an optimum.
 *
 * A row is DD_PARAMETER(name, default, minimum, maximum, reason). One whose range is 0 to 1 is a
 * switch. Work is counted in the units of core/budget.h, about a nanosecond each. A degree counts
 * conflicts, and a gap is in vertices of mean weight. Define DD_PARAMETER before including this. */

/* ---- Engines ---- */

#define DD_ENGINE(name, share, description) DD_PARAMETER(engine_##name, 1, 0, 1, description)
#include "core/engine_table.h"
#undef DD_ENGINE
DD_PARAMETER(local_search, 1, 0, 1,
             "Whether to run local searches, in any engine. They find good solutions early.")
DD_PARAMETER(thread_work, 2000000, 1, DD_MAX_WORK,
             "The work for which one more thread is worth starting.")

/* ---- Dispatch ---- */

DD_PARAMETER(dense_divisor, 8, 1, 1024,
             "A graph is dense if a vertex has more than 1/this of the others as neighbours.")
DD_PARAMETER(tiny_vertices, 64, 0, 4096,
             "Up to this size the cover engine ends in about the time of a presolve.")
DD_PARAMETER(sparse_clique_vertices, 512, 1, DD_MAX_VERTICES,
             "From this size a clique in a sparse graph is sought without the complement.")
DD_PARAMETER(large_clique_divisor, 4, 0, 1024,
             "So it is in a denser graph if a greedy clique exceeds 1/this of the mean degree.")
DD_PARAMETER(sparse_clique_peels, 4, 0, 64,
             "Passes that drop light vertices from a neighbourhood before its clique search.")
DD_PARAMETER(dense_trial_work_per_arc, 50, 0, 1000000,
             "For the cover engine before a dense graph is presolved: half the cost of presolve.")

/* ---- Presolve ---- */

DD_PARAMETER(rule_low_degree, 1, 0, 1, "Takes or folds vertices of degree at most 2.")
DD_PARAMETER(rule_heavy, 1, 0, 1, "Takes a vertex that outweighs any set of its neighbours.")
DD_PARAMETER(rule_simplicial, 1, 0, 1, "Removes a vertex whose neighbours form a clique.")
DD_PARAMETER(rule_domination, 1, 0, 1, "Drops a vertex that a neighbour can always replace.")
DD_PARAMETER(rule_unconfined, 1, 0, 1, "Drops a vertex that no solution needs (Xiao, Nagamochi).")
DD_PARAMETER(rule_twins, 1, 0, 1, "Merges vertices that have the same neighbours.")
DD_PARAMETER(rule_struction, 1, 0, 1, "Replaces a vertex and its neighbours by fewer vertices.")
DD_PARAMETER(rule_crown, 1, 0, 1, "Takes the vertices that are 1 in the edge LP's optimum.")
DD_PARAMETER(cyclic_struction, 1, 0, 1, "Tries structions that add vertices, to remove more.")
DD_PARAMETER(cyclic_struction_work, 100, 1, 1 << 20,
             "That may cost this for each vertex removed, times the vertices of the graph.")
DD_PARAMETER(cyclic_struction_vertices, 2048, 1, 1 << 16, "A larger graph counts as this large.")
DD_PARAMETER(cyclic_probe_divisor, 32, 1, 1024, "It begins as if it had removed 1/this of those.")
DD_PARAMETER(cyclic_struction_percent, 10, 0, 100, "Unless it removes more, it is given up.")
DD_PARAMETER(presolve_base_work, 500000000, 20000, DD_MAX_WORK, "The work allowed on any graph.")
DD_PARAMETER(presolve_work_per_item, 300, 0, 1000000,
             "Added to that for each vertex and each end of an edge. Few graphs come near it.")
DD_PARAMETER(presolve_degree, 64, 8, 4096,
             "Beyond this mean degree edges add no work, and a time limit caps all of it.")
DD_PARAMETER(renumber_vertices, 16384, 1, DD_MAX_VERTICES,
             "From this size the graph outgrows the caches, so neighbours get nearby numbers.")
DD_PARAMETER(hasty_presolve_vertices, 65536, 32, DD_MAX_VERTICES,
             "From this size cache misses dominate, so rules that rarely apply are skipped.")

/* ---- Policy: the thresholds of portfolio/features.h ---- */

DD_PARAMETER(max_frontier_vertices, 8192, 0, DD_MAX_VERTICES,
             "A larger graph counts as narrow, since the cover engine's matrix is quadratic.")
DD_PARAMETER(narrow_divisor, 5, 1, 1024, "A frontier is narrow below 1/this of the vertices.")
DD_PARAMETER(mesh_factor, 5, 0, 1024,
             "A graph is a mesh while its frontier's square is below this times its vertices.")
DD_PARAMETER(small_vertices, 512, 0, DD_MAX_VERTICES,
             "Up to this size the cover engine may close a sparse graph.")
DD_PARAMETER(very_small_vertices, 400, 0, DD_MAX_VERTICES,
             "Up to this size branch-and-reduce beats the sweep on a graph of low degree.")
DD_PARAMETER(reducible_vertices, 1200, 0, DD_MAX_VERTICES,
             "Branch-and-reduce closes no larger graph.")
DD_PARAMETER(reducible_degree, 7, 0, 1024, "From this mean degree on, reductions rarely apply.")
DD_PARAMETER(low_degree, 6, 0, 1024,
             "Below this mean degree branch-and-reduce beats the cover engine.")
DD_PARAMETER(lp_degree, 8, 0, 1024, "Below this mean degree, weights make the LP tight.")
DD_PARAMETER(moderate_degree, 10, 0, 1024, "From this mean degree on, a wide sweep proves nothing.")
DD_PARAMETER(hub_factor, 4, 1, 1024, "A hub has this many times the mean degree.")
DD_PARAMETER(tight_gap, 2, 0, 1024, "Below this gap the LP is tight, and a sweep stays narrow.")
DD_PARAMETER(wide_gap, 4, 0, 1024, "Above this gap a better solution is likely to exist.")
DD_PARAMETER(remote_gap, 16, 0, 1024, "Above this gap a proof is remote.")
DD_PARAMETER(packing_vertices, 32768, 0, DD_MAX_VERTICES,
             "The simplex engine's bit matrix is quadratic, so a larger graph is no packing.")
DD_PARAMETER(packing_degree, 16, 0, 1024, "Below this mean degree the cliques are too small.")
DD_PARAMETER(packing_excess_percent, 12, -100, 100,
             "In a packing, the clustering coefficient is this far above the density.")
DD_PARAMETER(packing_cliques_percent, 110, 0, 100000,
             "At most so many cliques, of the vertices, cover a packing's conflicts.")
DD_PARAMETER(simplex_gap, 6, 0, 1024, "Above this gap branch-and-cut is unlikely to end.")
DD_PARAMETER(short_proof_factor, 20, 1, DD_MAX_WORK,
             "A proof is short once the cover engine has done 1/this of it.")
DD_PARAMETER(long_proof_factor, 200, 1, DD_MAX_WORK,
             "A proof is long while it needs this many times the work that it has had.")
DD_PARAMETER(thin_degree, 24, 0, 1024, "From this mean degree on, a small treewidth is unlikely.")
DD_PARAMETER(thin_factor, 32, 1, DD_MAX_WORK,
             "The tree engine goes all out once it has done 1/this of the work in its plan.")
DD_PARAMETER(close_gap_permille, 10, 0, 1000,
             "Within this of the bound, the value may lack only a solution that is hard to find.")
DD_PARAMETER(small_budget, 3, 0, 1024,
             "From this dual budget on, in mean weights, clause learning propagates little.")
DD_PARAMETER(gaining_divisor, 32, 1, DD_MAX_WORK, "A slice has narrowed a gap if by over 1/this.")
DD_PARAMETER(closing_divisor, 7, 1, DD_MAX_WORK, "For the lead, which has a full share, 1/this.")
DD_PARAMETER(gaining_factor, 4, 1, 64,
             "Multiplies the share of an engine whose last time slice narrowed the gap.")

/* ---- Portfolio ---- */

DD_PARAMETER(opening_vertices, 200, 0, DD_MAX_VERTICES,
             "Up to this size the cover engine goes first on a sparse graph too.")
DD_PARAMETER(small_opening_work, 1000000, 0, DD_MAX_WORK,
             "For the cover engine alone, which closes most small graphs within it.")
DD_PARAMETER(dense_opening_work, 50000000, 0, DD_MAX_WORK,
             "For the cover engine alone, which closes most dense graphs within it.")
DD_PARAMETER(max_head_start_work, 10000000, 0, DD_MAX_WORK,
             "For a first solution and a first LP bound each, on which the policy depends.")
DD_PARAMETER(min_slice_work, 200000, 64, DD_MAX_WORK,
             "The shortest time slice. A shorter one would go mostly to starting and stopping.")
DD_PARAMETER(min_slice_work_per_item, 100, 0, 1000000,
             "Added to the shortest time slice for each vertex and each end of an edge.")
DD_PARAMETER(first_turn_slices, 4, 1, 1024, "A full share in the first turn, in shortest slices.")
DD_PARAMETER(long_turn_work, 500000000, 0, DD_MAX_WORK,
             "Beyond this length turns grow slowly, so that checkpoints stay frequent.")
DD_PARAMETER(fixing_percent, 25, 1, 101,
             "Reduced-cost fixing must remove this much of a component to be worth a new presolve.")

/* ---- Cover engine ---- */

DD_PARAMETER(unit_propagation, 1, 0, 1,
             "Tightens the colouring bound of the cover and classic engines by MaxSAT reasoning.")
DD_PARAMETER(cover_simplicial, 1, 0, 1, "Takes the simplicial vertices of each open node.")
DD_PARAMETER(cover_symmetry, 1, 0, 1, "Restarts with orbital branching on a symmetric graph.")
DD_PARAMETER(cover_colour_order, 1, 0, 1,
             "Restarts in an order by colour classes if that halves the root's gap.")
DD_PARAMETER(cover_aspiration, 1, 0, 1, "Lowers the bound by searches for sets just below it.")
DD_PARAMETER(cover_first_arcs, 24, 1, 4096,
             "A node with up to so many arcs is compiled whole, until a better limit is learnt.")
DD_PARAMETER(cover_diagram_work, 1000000, 1, DD_MAX_WORK,
             "The work aimed at for one diagram, which pays for a new order; tripled with weights.")
DD_PARAMETER(cover_max_diagram_work, 32000000, 1, DD_MAX_WORK,
             "Beyond this a diagram is given up and its root split, which balances the threads.")
DD_PARAMETER(cover_restart_work, 500000, 1, DD_MAX_WORK,
             "Before the first attempt to restart. A smaller search ends before one could pay.")
DD_PARAMETER(cover_restart_divisor, 32, 1, 1024,
             "In a long search an attempt to restart may cost 1/this of the proof so far.")
DD_PARAMETER(cover_local_search_divisor, 48, 1, 1024,
             "In a long search the local search gets 1/this of the proof's work.")
DD_PARAMETER(cover_aspiration_work, 2000000, 0, DD_MAX_WORK,
             "For the proof before the first aspiration search; the second waits 10 times as long.")
DD_PARAMETER(cover_aspiration_divisor, 50, 1, 1024,
             "Aspiration searches after the first get 1/this of the proof's work.")

/* ---- Classic engine ---- */

DD_PARAMETER(classic_width, 100, 2, 1000000, "Of the diagrams, unless the caller gives a width.")
DD_PARAMETER(classic_heap_bytes, 33554432, 0, 1073741824,
             "Open nodes beyond this are searched depth first, so that a cutset is quick to list.")
DD_PARAMETER(classic_colouring_vertices, 2048, 0, DD_MAX_VERTICES,
             "Larger graphs merge nodes, since the colouring bound of each takes quadratic time.")

/* ---- Branch-and-reduce engine ---- */

DD_PARAMETER(maxsat_clique_vertices, 4, 0, 64,
             "The MaxSAT bound tests cliques up to this size for failed literals; 0 for none.")
DD_PARAMETER(reduce_leaf_vertices, 160, 0, 4096,
             "Up to this size the cover engine is faster on a node of high mean degree.")
DD_PARAMETER(reduce_leaf_degree, 6, 0, 1024, "Above this, a node's mean degree counts as high.")

/* ---- Sweep engine ---- */

DD_PARAMETER(sweep_dominance, 1, 0, 1, "Drops dominated nodes. Equal states merge in any case.")
DD_PARAMETER(sweep_first_width, 8, 1, 1 << 20, "A narrow sweep finds a first solution cheaply.")
DD_PARAMETER(sweep_large_width, 32768, 64, 1 << 30,
             "From here the width grows more slowly, and a sweep short of memory backtracks.")
DD_PARAMETER(sweep_lp_percent, 200, 20, 10000, "The LP's work, as a share of the last sweep's.")
DD_PARAMETER(sweep_stalled_lp_percent, 30, 20, 10000, "The same once the LP bound hardly falls.")
DD_PARAMETER(sweep_remote_lp_percent, 1000, 20, 10000, "The same while no sweep can close the gap.")
DD_PARAMETER(sweep_lp_repeats, 32, 0, 64,
             "How often that work is repeated while the gap falls fast.")
DD_PARAMETER(sweep_order_percent, 30, 0, 10000, "The same for finding an order, without trials.")
DD_PARAMETER(order_trials, 1, 0, 1, "Compares orders by narrow sweeps, not by their frontiers.")
DD_PARAMETER(order_trial_divisor, 256, 4, 1 << 20, "A trial has 1/this of the next sweep's width.")
DD_PARAMETER(min_order_trial_width, 128, 1, 1 << 20, "A narrower trial says little of an order.")

/* ---- Tree engine ---- */

DD_PARAMETER(tree_max_entries, 1 << 26, 1, 1 << 30, "In all its tables, at 8 bytes each.")

/* ---- LP ---- */

DD_PARAMETER(clique_cuts, 1, 0, 1, "Separates clique inequalities beyond the first clique cover.")
DD_PARAMETER(zero_half_cuts, 1, 0, 1, "Separates zero-half cuts, such as odd cycles of cliques.")
DD_PARAMETER(cut_lifting, 1, 0, 1, "Lifts into a zero-half cut the vertices that rounding lost.")
DD_PARAMETER(lp_first_passes, 40, 16, 10000, "Over the rows in round 1. Few give an early bound.")
DD_PARAMETER(lp_added_passes, 6, 0, 10000, "In each further round, as cuts need finer solutions.")
DD_PARAMETER(lp_max_passes, 300, 32, 10000, "In one round. Beyond this, new cuts gain more.")
DD_PARAMETER(lp_long_step, 6, 1, 1024, "Every other round takes steps this many times as long.")
DD_PARAMETER(lp_terms_per_thread, 8192, 1, 1 << 30, "Fewer do not pay for averaging the threads.")

/* ---- Simplex engine ---- */

DD_PARAMETER(simplex_max_rows, 2000, 4, 4096,
             "The basis inverse is dense, so a pivot costs the square of this.")
DD_PARAMETER(simplex_first_rows, 1200, 1, 4096,
             "The largest cliques enter at once, and others when violated.")
DD_PARAMETER(simplex_dives, 1, 0, 1, "Dives for solutions between the root's rounds of cuts.")
DD_PARAMETER(simplex_candidates, 6, 1, 32, "For strong branching; 1 for none.")
DD_PARAMETER(simplex_trial_iterations, 20, 1, 10000, "On each side of such a candidate.")

/* ---- Learning engine ---- */

DD_PARAMETER(learning_vertices, 250000, 0, DD_MAX_VERTICES,
             "In a larger graph each conflict takes too long.")
DD_PARAMETER(learning_unreduced_factor, 3, 0, 64,
             "The graph before presolve gets this many times the work of the reduced one.")
DD_PARAMETER(learning_reduction_conflicts, 2000, 1, 1000000,
             "Between two deletions of learnt clauses, at first.")
DD_PARAMETER(learning_decay_permille, 50, 1, 1000,
             "By which each conflict counts more than the last in a variable's activity.")
DD_PARAMETER(learning_restart_conflicts, 12, 1, 1000000, "Between restarts, times Luby's sequence.")

/* ---- Primal engine ---- */

DD_PARAMETER(crossover, 1, 0, 1, "Adopts only the better regions of another search's solution.")
DD_PARAMETER(annealing, 1, 0, 1, "Accepts worse solutions, in runs that reheat and grow longer.")
DD_PARAMETER(edge_weighting, 1, 0, 1, "Local search that weighs conflicts, for unit weights.")
DD_PARAMETER(min_conflicts, 1, 0, 1, "Local search that holds one vertex of each colour class.")
DD_PARAMETER(explore_delay_turns, 4, 0, 1024, "Before those start, as a descent gains faster.")
DD_PARAMETER(lns, 1, 0, 1, "Large neighbourhood search: re-solves a ball of the graph by a sweep.")
DD_PARAMETER(lns_first_vertices, 400, 2, 1 << 20, "In a ball at first. Small balls are cheap.")
DD_PARAMETER(lns_max_vertices, 4000, 2, 1 << 20, "Balls grow to this size as their gains dwindle.")
DD_PARAMETER(lns_delay_turns, 10, 0, 1024, "Local search runs alone at first, as it gains faster.")
DD_PARAMETER(primal_turn_work, 1 << 20, 64, 1 << 30, "Of one method, before the two are compared.")

/* ---- Orders ---- */

DD_PARAMETER(order_work_per_edge, 100000, 0, 1000000000,
             "For the automatic order, unless the caller gives an effort or a time limit.")
DD_PARAMETER(max_order_work, 500000000, 0, DD_MAX_WORK, "The most that this default comes to.")

/* ---- ZDDs ---- */

DD_PARAMETER(zdd_bit_set_vertices, 2048, 0, DD_MAX_VERTICES,
             "In a larger component a state holds only the frontier, if that is small.")
DD_PARAMETER(zdd_frontier_vertices, 40, 0, 1024, "The largest frontier that counts as small there.")
DD_PARAMETER(zdd_complement_divisor, 4, 0, 1024,
             "Cliques are built in the complement if over 1/this of all pairs are edges.")
DD_PARAMETER(zdd_first_sample_vertices, 24, 8, 1024,
             "Candidate orders are first compared on a random subgraph of this size.")
DD_PARAMETER(zdd_trial_work, 300000000, 0, DD_MAX_WORK,
             "After this much of a build, small components get no more trial builds.")
DD_PARAMETER(zdd_sift_work, 200000000, 0, DD_MAX_WORK,
             "The most for sifting a finished component, which speeds up every query; 0 for none.")
DD_PARAMETER(optima_method, 0, 0, 2, "For a family of optima: 1 for the cover alone, 2 the sweep.")
DD_PARAMETER(optima_share_divisor, 12, 1, 1024,
             "The less likely of those two gets 1/this of the work of the other.")
DD_PARAMETER(optima_plain_work, 50000, 0, DD_MAX_WORK,
             "For listing a node of at most 64 vertices, before it is compiled or split.")
