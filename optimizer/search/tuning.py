"""The search's tuning numbers. `plan.py` has the formulas that scale the effort with the plant.

Lengths are in facility sizes, heats in the operators' `scale`, regions in facilities, and effort in annealing
moves; `_EACH` means for each facility. A `BEGIN` is a point in the cooling schedule, from 0 to 1.
"""

# Encoding
HARDNESS, PLACED_HARDNESS = (0.15, 0.6), (0.35, 0.45)
"""Exponents: a facility's overlap is dearer if it is strongly pulled, or small."""
STAIRS_PER_FACILITY = 25
"""How finely slanted edges are covered with boxes."""

# Priced rules
BREACH_PRICE = 1e4
"""For a metre, in the strongest pull."""
STRICTNESS = 2.0
"""In annealing, the price of a breach against that of an overlap."""
REACH_WEIGHT = 2.0
"""A rack that falls short of a tap must push through whatever stands at its end."""
SHORTEST_RACK = 0.1
"""Metres. One of no length would have no direction."""
MOST_SPACINGS_EACH = 20
LEAVING_SHARE, SWINGING_SHARE = 0.3, 0.5
"""How often a facility leaves its row's place alone, and how often a row turns as one body."""
REMEDIES = tuple((region, 0.6, 1.0, 1.0) for region in (10, 15, 20, 25))
"""The anneals round a breach: the region, the beginning, and factors on the penalty and the moves."""

# Maintenance access
WALLED_IN_LENGTH = 0.3
MOST_FREED = 2.0
"""A move is not tried in the hope that it lets a vehicle reach more facilities than this."""
GATE_REACH = 2.0
"""In vehicle widths: compaction watches the gaps that have less than this to spare."""

# Global placement
PLACING_MOVES_EACH, PLACING_SHARES = 2200, (0.04, 0.3)
"""The least and the most of a start's moves."""
# A row: progress, blur of the density, softness of a link, price of crowding, temperature, friction
UNFOLDING, REFINING = (0.0, 3.0, 2.0, 1.0, 0.12, 0.03), (0.0, 5.0, 1.2, 3.0, 0.1, 0.03)
SETTLING = (
    (0.85, 0.8, 0.8, 4.0, 0.02, 0.03),
    (0.87, 0.8, 0.8, 4.0, 1e-6, 0.15),  # the tries come to rest, and can be compared
    (1.0, 0.8, 0.8, 4.0, 1e-6, 0.15),
)
LOOSEST_DENSITY = 0.6
"""Crowding is priced above this share of the ground, or above the site's own fill."""
DESCENT_STEP, DESCENT_STEPS = 0.7, (60, 4000)
STEPS_PER_TRY, MOST_TRIES = 120, 16
"""Each try takes about this many steps, times the number of tries."""
HEAP_DRAWS, UNMERGING = 6, 0.3
COARSEST, WORTHWHILE_COARSENING = 200, 0.6
MATCHINGS, MATCHED_SHARE = 5, 0.56
"""So a level has about a fifth of the blobs of the one below."""
SMOOTHED_SAMPLES, SMOOTHINGS = 8, 10
MOST_BINS, LARGEST_TILE, OBSTACLE_SLOPE = 96, 1.6, 0.15

# Annealing
STAGES = 120
COOLING = (
    # progress, temperature, price of overlap, share of that price that is on area rather than depth
    (0.0, 0.35, 0.12, 1.0),  # the overall arrangement forms
    (0.25, 0.17, 0.28, 1.0),
    (0.96, 0.032, 1.0, 0.95),  # neighbours and turns have frozen
    (1.0, 0.004, 8.0, 0.3),  # the last overlaps are pressed out
)
"""Temperatures are in pull times size; prices are in pull."""
RACK_COOLING = (
    (0.0, 0.45, 0.2, 1.0),
    (0.45, 0.2, 0.35, 1.0),
    (0.96, 0.032, 2.0, 0.95),
    (1.0, 0.004, 8.0, 0.3),
)
"""Along a rack, whole sections must find their order, which takes long in the heat."""
PLACED_COOLING = (
    (0.0, 0.12, 0.26, 1.0),
    (0.9, 0.024, 1.0, 0.94),
    (1.0, 0.004, 8.0, 0.3),
)
"""After global placement: too cool to melt its arrangement, and so soft that the plant freezes dense."""
PENALTY_NOISE = 0.15
MOVE_WEIGHTS = {
    "nudge": 65,
    "dock": 9,
    "hop": 8,
    "swap": 8,
    "slide": 4,
    "swing": 2,
    "mirror": 2,
    "leapfrog": 1,
    "turn": 5,
}
SWITCH_WEIGHT, GO_HOME_WEIGHT = 6, 8
NUDGE_REACH = 5.0
"""The longest step costs about this many times the temperature."""
HOP_REACH = SWAP_REACH = TRAIN_REACH = 1.5
LOCAL_SWAP_SHARE = 0.3
LARGEST_GROUP, LONGEST_ROW = 6, 48.0
LINK_DRAWS = 8
HURRIED = 0.05
"""An anneal with less than this share of its planned length starts from a constructed layout."""
MOST_ANNEALS = 3
REHEAT_EFFORT, REHEAT_BEGIN, REHEAT_PENALTY = 1 / 3, 0.7, 2
LAST_ANNEAL_SHARE = 0.8
"""Of the moves that are left before the limit."""

# Annealing a region
ANNEAL_REGION, ANNEAL_REGION_MOVES = (8, 28), 35
"""The moves are times the square of the region."""
RACK_REGION, RACK_REGION_MOVES = (5, 16), 100
ANNEAL_BEGIN_SPREAD = 0.3
REGION_STRETCH, REGION_RAGGEDNESS = 0.3, 1.3

# Removing overlaps
SETTLED_SURROUNDINGS = 3
"""This many times the region may slide to make room."""
OVERLAPS_PER_LIFT = 12
SETTLED_GAIN = 1e-4

# Guided annealing of a crowded site
FEWEST_GUIDED = 12
CROWDED_BRACKETS = 6
"""The length of the whole search when there is no limit, unless the plant is large."""
FAILED_FACILITIES, FAILED_MOVES_EACH = 60, 2000
"""Any site is guided once its first starts have all failed, with this many facilities and moves in all."""
GUIDED_COOLING = (
    # progress, temperature, price of overlap, gain of weight
    (0.0, 0.22, 0.28, 0.03),
    (0.58, 0.068, 1.15, 0.045),  # the overall arrangement has formed
    (0.9, 0.047, 4.0, 0.09),  # jams are broken while it is still warm enough to mend
    (1.0, 0.015, 8.0, 0.09),
)
GUIDED_DEPTH = 0.18
"""An overlap pays for its depth as well, as if it were this much longer."""
GUIDED_WEIGHTS = {"nudge": 32, "swap": 30, "hop": 9, "turn": 7, "dock": 4, "leapfrog": 1}
SWEEPS = 6
"""Moves of each facility from one reweighing to the next."""
WEIGHT_FADING, SPARE_BLAME, SHALLOW = 0.022, 1.7, 0.06
"""A shallow overlap counts as part of one, and the gain is shared as if there were some to spare."""
GUIDED_SWAP_REACH, GUIDED_DRAWS, LIKE_SIZE = 1.1, 3, 0.24
ABUTTING = (0.8, 1.1)
"""The distance between two neighbours, against that at which they touch."""
SLIP_REACH, MOST_SLIP_RELIEF = 0.58, 4.0
"""A facility does not slip if its penalty would have to shrink by more than this factor."""
SEPARABLE_AREA, SEPARATION_TRIES, SEPARATION_MOVES_EACH = 0.005, 100, 150
"""With less overlap for each facility, compaction is tried: at most this often, and this far apart."""

# Permuting a full site
PERMUTE_SHARE, PERMUTE_BEGIN = 0.7, (0.2, 0.7)
PERMUTED_STARTS, PERMUTED_START_BEGIN = 0.95, (0.0, 0.3)
PERMUTATION_WEIGHTS = {"swap": 1, "leapfrog": 4, "reverse": 2}
EQUAL_PERMUTATION_WEIGHTS = {"swap": 28, "leapfrog": 2, "reverse": 1}
PROBE_TEMPERATURES, PROBE_MOVES, PROBE_MOVES_EACH = (100, 1e-3, 30), 500, 20
PERMUTATION_ACTIVITY = (0.35, 0.0015)
"""The schedule runs between the temperatures at which the probe was this active, against its hottest."""
QUENCH, QUENCH_STAGES = 100, 4

# Ruin and recreate
MOST_REMOVED = 11
SWITCH_SHARE = 0.2
PUSHING_SHARE, MOST_LEEWAY = 0.6, 0.3
"""The share of moves that let facilities overlap at all, and how deep."""
PUSH_PRICE = 0.25
"""A guess at what a metre of pushing costs, in pulls. It spares compactions that would not pay."""
RECREATE_REGION, RECREATE_MOVES_EACH = 30, 7000
LARGE_RECREATE_REGION, LARGE_RECREATE_MOVES_EACH = 16, 1500
RECREATE_HEAT, RECREATE_HEAT_NOISE = 0.22, 0.4
RECREATE_COOLING, RECREATE_STAGES = 4, 8
KICK_REGION, KICK_HEAT = (6, 15), 0.5
KICK_MOVES = 200
"""Times the square of the region."""
REPAIR_HEAT, REPAIR_EFFORT = 0.11, 1.5
"""The effort is for each move that went to making the start."""

# Successive halving
MOST_STARTS = 48
FEWEST_STARTS = 4
"""With no limit, a further bracket is run only if it is as long as this many starts."""
QUICK_MOVES_EACH, QUICK_SHARE = 2000, 0.1
GIVEN_START_MOVES_EACH, MOST_GIVEN_START_MOVES = 10_000, 1_000_000
PACKING_ATTEMPTS = 20
ACCEPTANCE_HEAT = 0.13
OUT_OF_REACH = 0.25
"""The lead that improving cannot make up, in `scale` times the square root of the number of facilities."""
PATIENCE, WORTHWHILE = 3, 0.002
"""With no limit, the search stops after this many brackets that gain less than this share."""
STRETCH = 1.5
"""A step grows by up to this factor, rather than leave too little for another."""

# Large plants
LARGE, LARGE_WITH_MAINS = 80, 66
"""Movable facilities. With racks or headers, global placement pays sooner."""
PRESSURE_BY_COUNT = 0.25
"""An exponent: the middle of a larger plant is pressed harder, so overlap is dearer."""
PLACED_START_MOVES_EACH = 200_000
SHORTEST_BRACKET_MOVES_EACH = 500
EARLY_GROWTH = 10
"""Under a limit, each early bracket is this many times as long as the one before."""
UNLIMITED_MOVES, MOST_UNLIMITED_MOVES = 5.5e6, 1.6e8
"""The whole search when there is no limit: over the square root of the number of facilities, and in all."""
ROUTED_SLOWNESS, PLOT_PLAN_SLOWNESS = 1.6, 3.0
MAINS_DENSITY = 0.3
HOT_REMEDIES, FACILITIES_PER_HOT_REMEDY = ((10, 0.0, 4.0, 0.5), (16, 0.3, 2.0, 0.3)), 8
"""Where the frontage of a rack has run out, only a wholly different order helps."""
HASTE_MOVES_EACH, HASTY_BEGIN, HASTY_PENALTY = (1500, 50_000), 0.5, 3.0
"""Along mains, a start this short begins cooler and with dearer overlap; one this long does neither."""

# The genetic algorithm
POPULATION, SMALLEST_POPULATION = 1.5, 15
"""Its size, over the square root of the bracket's length in starts."""
EVOLUTION_SHARE = 0.8
"""Of the moves that are left when the starts are made."""
FINALISTS = 4
MUTATION_SHARE = 0.08
SMALLEST_BRANCH, LARGEST_BRANCH = 0.1, 0.67
"""As shares of the plant."""
EARLIEST_CUT = 0.6
BOND_NOISE, FIT_NOISE = 0.1, 0.25
SHIFT_COUNT, SHIFT_REACH = 15, 2.0
"""The places that a branch tries along each axis, and how far from its anchor."""
BRANCH_OVERLAP_PRICE = 0.5
"""For an area, in pull over size."""
MISFIT = 0.8
"""A child is given up if its overlaps are deeper than this, for each facility along its seam."""
CROSSOVER_BEGIN, CROSSOVER_ANNEAL_MOVES_EACH = (0.85, 0.95), 100
MENDABLE, MENDING_HEAT, MENDING_MOVES_EACH = 0.7, 0.08, 230
"""A child is recreated only if it is this near its recipient in cost."""

# The routed objective
ESTIMATE_SLACK = 2
"""A layout whose estimate is worse by more than this heat is not routed."""
POLISH_SHARE = 0.08
LANES, MOST_PUSHES = (-3, -2, -1, 1, 2, 3), 12
SHIFT_CUTOFF = 0.01
"""The heat that a shift may add to the estimate and still be routed."""

# What other work is worth in annealing moves, by the time that it takes
REINSERTION_MOVES = 40
PUSH_MOVES_EACH = 10
SETTLE_MOVES_EACH = 25
CROSSOVER_MOVES_EACH = 40
CONSTRUCTION_MOVES_EACH = 30
DESCENT_MOVES, DESCENT_MOVES_EACH = 500, 0.5
"""For a step of global placement, and for each facility of each try in it."""
COMPACTION_MOVES, PLACED_COMPACTION_MOVES = 2.0, 0.5
"""To settle a whole plant, times the square of its facilities. A placed one has few overlaps left."""
SLOW_MOVE, ACCESS_MOVE = 2, 3
GUIDED_MOVE = 2.5
SHIFT_MOVES = 400
ROUTING_MOVES_EACH = 400
"""For each pipe."""
SLICE = 100_000
"""Links evaluated between two looks at the clock: about 10 ms."""
