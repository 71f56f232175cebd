/* Every call fits in a thread that asks for 128 KB of stack; and in 128 KB that are all its own, as
 * under musl, where the library has no other stack to move to. */
#include "every_path.h"

#include <pthread.h>

enum { STACK_BYTES = 128 << 10, PAINTED = 4 * STACK_BYTES, PAINT = 0xa5 };

static void *work(void *unused)
{
    take_every_path("stack.out");
    return unused;
}

/* Paints the stack below its caller; or else finds how deep the paint has gone. */
__attribute__((noinline)) static int paint(int fresh)
{
    unsigned char room[PAINTED];
    volatile unsigned char *volatile below = room;
    int clean = 0;
    for (int at = 0; fresh && at < PAINTED; at++)
        below[at] = PAINT;
    while (clean < PAINTED &&
           below[clean] == PAINT) /* NOLINT: what a call left there is the point */
        clean++;
    return PAINTED - clean;
}

int main(void)
{
    pthread_attr_t attributes;
    pthread_t thread;
    EXPECT(paint(1) == 0);
    work(NULL);
    const int deepest = paint(0);
    fprintf(stderr, "%d bytes of stack\n", deepest);
    EXPECT(deepest > 0 && deepest < STACK_BYTES);

    /* The guard is wide, so that no large frame can leap it. Some builds of OpenBLAS have so many
     * thread-local variables that the C library refuses the least size. */
    EXPECT(pthread_attr_init(&attributes) == 0 &&
           pthread_attr_setguardsize(&attributes, 1 << 20) == 0);
    for (size_t size = STACK_BYTES; pthread_attr_setstacksize(&attributes, size) != 0 ||
                                    pthread_create(&thread, &attributes, work, NULL) != 0;
         size += STACK_BYTES)
        EXPECT(size < PAINTED);
    return pthread_join(thread, NULL);
}
