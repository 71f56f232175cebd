/* The structs behind the public handles. */
#ifndef PUMICE_API_HANDLES_H
#define PUMICE_API_HANDLES_H

#include "io/settings.h"
#include "solve/history.h"

struct pum_problem {
    struct settings settings;
    int threads;
    pum_progress progress;
    void *context;
    pum_error error;
};

struct pum_solution {
    struct history history;
};

#endif
