#include "coefficient/callback.h"

#include "base/numbers.h"

/* A callback is differenced centrally where its second difference is below this share of its value.
 * More would difference across a jump. By judgement. */
static const double SMOOTH_BEND = 1e-3;

enum { RUN = 256 };

/* Points and gradients in the host's layout. */
struct batch {
    int n;
    double points[3 * RUN], values[RUN], gradients[3 * RUN], laplacians[RUN];
};

/* Apart, so that its arrays are on the stack only when they are needed. */
__attribute__((noinline)) static int differences(const struct caller *caller, int dimension,
                                                 struct batch *batch)
{
    double moved[3 * RUN], sides[2][RUN];
    for (int d = 0; d < dimension; d++) {
        for (int side = 0; side < 2; side++) {
            for (int i = 0; i < 3 * batch->n; i++)
                moved[i] = batch->points[i] + (i % 3 == d) * (2 * side - 1) * caller->step;
            const int failure = caller->callback.plain((size_t)batch->n, moved, sides[side],
                                                       caller->callback.context);
            if (failure != 0)
                return failure;
        }
        for (int i = 0; i < batch->n; i++) { /* one-sided where the function ends, or jumps */
            const double back = batch->values[i] - sides[0][i],
                         ahead = sides[1][i] - batch->values[i];
            const bool smooth = fabs(ahead - back) < SMOOTH_BEND * fabs(batch->values[i]);
            const double lesser = isnan(ahead) || fabs(back) < fabs(ahead) ? back : ahead;
            batch->gradients[3 * i + d] = (smooth ? (back + ahead) / 2 : lesser) / caller->step;
        }
    }
    return 0;
}

/* What the callback leaves unwritten stays NaN, and is reported. */
static int call(const struct caller *caller, int dimension, enum jet jet, struct batch *batch)
{
    const struct callback *callback = &caller->callback;
    for (int i = 0; i < batch->n; i++)
        batch->values[i] = batch->laplacians[i] = NAN;
    for (int i = 0; jet > JET_VALUE && i < 3 * batch->n; i++)
        batch->gradients[i] = NAN;
    if (callback->differentiable != NULL)
        return callback->differentiable((size_t)batch->n, batch->points, batch->values,
                                        jet > JET_VALUE ? batch->gradients : NULL,
                                        jet == JET_LAPLACIAN ? batch->laplacians : NULL,
                                        callback->context);
    const int failure =
        callback->plain((size_t)batch->n, batch->points, batch->values, callback->context);
    return failure != 0 || jet == JET_VALUE ? failure : differences(caller, dimension, batch);
}

/* Only a mass is inverted, and its Laplacian is never asked for. */
static void take(const struct caller *caller, int dimension, const struct batch *batch,
                 enum jet jet, int stride, double *out)
{
    for (int i = 0; i < batch->n; i++) {
        const double g = batch->values[i],
                     slope = caller->inverted ? -caller->factor / (g * g) : caller->factor;
        out[i] = caller->inverted ? caller->factor / g : caller->factor * g;
        for (int d = 0; jet > JET_VALUE && d < 3; d++)
            out[(ROW_GRADIENT + d) * stride + i] =
                d < dimension ? slope * batch->gradients[3 * i + d] : 0;
        if (jet == JET_LAPLACIAN)
            out[ROW_LAPLACIAN * stride + i] = slope * batch->laplacians[i];
    }
}

void caller_evaluate(struct caller *caller, int dimension, const double center[3], int n,
                     const double *points, enum jet jet, double *out)
{
    struct batch batch;
    for (int begin = 0; begin < n && caller->failure == 0; begin += RUN) {
        batch.n = int_min(RUN, n - begin);
        for (int i = 0; i < 3 * batch.n; i++)
            batch.points[i] = points[i % 3 * n + begin + i / 3] - center[i % 3];
        const int failure = call(caller, dimension, jet, &batch);
        if (failure != 0)
            caller->failure = failure;
        else
            take(caller, dimension, &batch, jet, n, out + begin);
    }
    for (int i = 0, failed = caller->failure != 0; failed && i < (int)jet * n; i++)
        out[i] = NAN;
}
