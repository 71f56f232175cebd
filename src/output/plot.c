#include "output/plot.h"

#include "base/numbers.h"
#include "output/axis.h"

enum { LEFT = FRAME_LEFT, TOP = FRAME_TOP, WIDTH = 520, HEIGHT = 330, STEPS = 7 };

/* An axis spans at least this share of its values, so that five digits tell its labels apart. */
static const double LEAST_RANGE = 1e-3;

static bool point_of(const struct curve *curve, int k, bool logarithmic, double point[2])
{
    const double x = curve->x[(size_t)k * curve->stride], y = curve->y[(size_t)k * curve->stride];
    point[0] = logarithmic ? log10(x) : x;
    point[1] = logarithmic ? log10(fabs(y)) : y;
    return isfinite(point[0]) && isfinite(point[1]);
}

/* Widens it to round numbers, at most 8 steps apart. */
static void settle(struct axis *axis)
{
    if (!(axis->low <= axis->high))
        axis->low = axis->high = 0;
    const double size = real_max(fabs(axis->low), fabs(axis->high));
    const double range = real_max(axis->high - axis->low,
                                  axis->logarithmic ? 1 : real_max(LEAST_RANGE * size, TINY));
    axis->step = axis->logarithmic ? ceil(range / STEPS) : axis_step(range, STEPS);
    axis->low = axis->step * floor(axis->low / axis->step + NEGLIGIBLE);
    axis->high =
        real_max(axis->low + axis->step, axis->step * ceil(axis->high / axis->step - NEGLIGIBLE));
}

static void draw_curve(struct sink *sink, const struct axis axes[2], const struct curve *curve,
                       int drawn, bool logarithmic)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00"};
    const char *colour = colours[drawn % COUNT_OF(colours)];
    sink_print(sink, "<path fill='none' stroke-width='2' stroke='%s' d='M%d %dh16", colour,
               LEFT + WIDTH + 14, TOP + 12 + 22 * drawn);
    double point[2];
    for (int k = 0, joined = 0; k < curve->count; k++) {
        const bool shown = point_of(curve, k, logarithmic, point);
        if (shown)
            sink_print(sink, " %c%.1f %.1f", joined ? 'L' : 'M', axis_position(axes, 0, point[0]),
                       axis_position(axes, 1, point[1]));
        joined = shown;
    }
    sink_print(sink, "'/><text x='%d' y='%d'>%s</text>\n", LEFT + WIDTH + 36, TOP + 16 + 22 * drawn,
               curve->name);
    for (int k = 0; logarithmic && k < curve->count; k++)
        if (point_of(curve, k, logarithmic, point))
            sink_print(sink, "<circle r='3.5' fill='%s' cx='%.1f' cy='%.1f'/>\n", colour,
                       axis_position(axes, 0, point[0]), axis_position(axes, 1, point[1]));
}

/* Returns whether it has a point. */
static bool cover(struct axis axes[2], const struct curve *curve, bool logarithmic)
{
    bool any = false;
    double point[2];
    for (int k = 0; k < curve->count; k++)
        for (int d = 0; d < 2 && point_of(curve, k, logarithmic, point); d++) {
            axes[d].low = real_min(axes[d].low, point[d]);
            axes[d].high = real_max(axes[d].high, point[d]);
            any = true;
        }
    return any;
}

void plot_curves(struct sink *sink, const struct curve *curves, int count, bool logarithmic,
                 const char *across)
{
    struct axis axes[2] = {{INFINITY, -INFINITY, 0, WIDTH, logarithmic},
                           {INFINITY, -INFINITY, 0, HEIGHT, logarithmic}};
    struct axis ignored[2] = {{0}};
    for (int k = 0; k < count; k++)
        (void)cover(axes, &curves[k], logarithmic);
    sink_print(sink, "<svg viewBox='0 0 %d %d' role='img' aria-label='A plot against %s'>\n",
               LEFT + WIDTH + 170, TOP + HEIGHT + 48, across);
    for (int d = 0; d < 2; d++)
        settle(&axes[d]);
    axes_draw(sink, axes, true);
    for (int k = 0, drawn = 0; k < count; k++)
        if (cover(ignored, &curves[k], logarithmic))
            draw_curve(sink, axes, &curves[k], drawn++, logarithmic);
    sink_print(sink, "<text x='%d' y='%d' text-anchor='middle'>%s</text></svg>\n", LEFT + WIDTH / 2,
               TOP + HEIGHT + 42, across);
}
