#define _GNU_SOURCE /* NOLINT: the C library's switch for pthread_getattr_np */
#include "api/stack.h"

#include "base/memory.h"

#ifdef __GLIBC__

#include <pthread.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

/* What is enough for a call and a host's callback; and the stack that is made otherwise, whose
 * pages cost nothing until they are touched, with the guard below it. By judgement. */
enum { ENOUGH = 256 << 10, OWN_BYTES = 8 << 20, GUARD_BYTES = 256 << 10 };

/* The first thread's stack grows, and to ask for its size means reading a file. One that lies
 * outside its thread's is a coroutine's, of unknown size. */
static bool has_room(void)
{
    pthread_attr_t attributes;
    void *bottom = NULL;
    size_t size = 0;
    if (syscall(SYS_gettid) == getpid() || pthread_getattr_np(pthread_self(), &attributes) != 0)
        return true;
    (void)pthread_attr_getstack(&attributes, &bottom, &size);
    (void)pthread_attr_destroy(&attributes);
    const uintptr_t room = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)bottom;
    return room >= ENOUGH && room <= size;
}

struct move {
    pum_status (*call)(void *context);
    void *context;
    pum_status status;
    ucontext_t hosts, own;
};

/* makecontext passes only integers. */
static void run_moved(unsigned high, unsigned low)
{
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    struct move *move = (struct move *)(uintptr_t)((uint64_t)high << 32 | low);
    move->status = move->call(move->context);
}

static void move_to(struct move *move, char *stack)
{
    const uint64_t address = (uintptr_t)move;
    if (mprotect(stack, GUARD_BYTES, PROT_NONE) != 0 || getcontext(&move->own) != 0)
        return;
    move->own.uc_stack = (stack_t){.ss_sp = stack, .ss_size = OWN_BYTES};
    move->own.uc_link = &move->hosts;
    makecontext(&move->own, (void (*)(void))run_moved, 2, (unsigned)(address >> 32),
                (unsigned)address);
    (void)swapcontext(&move->hosts, &move->own);
}

pum_status stack_call(pum_status (*call)(void *context), void *context, pum_error *error)
{
    if (has_room())
        return call(context);
    struct move move = {.call = call, context, memory_check(NULL, false, error)};
    char *stack = mmap(NULL, OWN_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED)
        return move.status;
    move_to(&move, stack);
    (void)munmap(stack, OWN_BYTES);
    if (move.status == PUM_OK)
        error->message[0] = '\0';
    return move.status;
}

#else

pum_status stack_call(pum_status (*call)(void *context), void *context, pum_error *error)
{
    (void)error;
    return call(context);
}

#endif
