/* Room on the stack for a public call.
 *
 * A call needs under 128 KB, which musl gives each thread. But glibc takes the thread-local
 * variables of all libraries out of a thread's stack, and those of OpenBLAS and METIS alone are
 * 90 KB. So there a call that finds little room moves to a stack of its own, on the same thread. */
#ifndef PUMICE_API_STACK_H
#define PUMICE_API_STACK_H

#include "base/error.h"

/* Returns what the call does, or else that memory ran out. */
pum_status stack_call(pum_status (*call)(void *context), void *context, pum_error *error);

#endif
