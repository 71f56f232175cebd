/* The list of strategies. A new one needs its file, and a line here. */
#include "strategy/strategy.h"

// clang-format off
#define EACH_STRATEGY(STRATEGY)     \
    STRATEGY(automatic_strategy)    \
    STRATEGY(global_strategy)       \
    STRATEGY(h_strategy)            \
    STRATEGY(hp_strategy)
// clang-format on

#define DECLARE(name) extern const struct strategy_type name;
#define LIST(name) &name,
EACH_STRATEGY(DECLARE)
const struct strategy_type *const STRATEGIES[] = {EACH_STRATEGY(LIST) NULL};
