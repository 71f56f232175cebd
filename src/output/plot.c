#include "output/plot.h"

#include "base/numbers.h"

enum { LEFT = 70, TOP = 12, WIDTH = 520, HEIGHT = 330 };

/* An axis spans at least this share of its values, so that five digits tell its labels apart. */
static const double LEAST_RANGE = 1e-3;

struct axis {
    double low, high, step;
};

static bool point_of(const struct curve *curve, int k, bool logarithmic, double point[2])
{
    const double x = curve->x[(size_t)k * curve->stride], y = curve->y[(size_t)k * curve->stride];
    point[0] = logarithmic ? log10(x) : x;
    point[1] = logarithmic ? log10(fabs(y)) : y;
    return isfinite(point[0]) && isfinite(point[1]);
}

/* Widens it to round numbers, at most 8 steps apart. */
static void settle(struct axis *axis, bool logarithmic)
{
    if (!(axis->low <= axis->high))
        axis->low = axis->high = 0;
    const double size = real_max(fabs(axis->low), fabs(axis->high));
    const double range =
        real_max(axis->high - axis->low, logarithmic ? 1 : real_max(LEAST_RANGE * size, TINY));
    const double unit = pow(10, floor(log10(range / 7))), wanted = range / 7 / unit;
    axis->step = logarithmic ? ceil(range / 7) : unit * (wanted > 5 ? 10 : (wanted > 2 ? 5 : 2));
    axis->low = axis->step * floor(axis->low / axis->step + NEGLIGIBLE);
    axis->high =
        real_max(axis->low + axis->step, axis->step * ceil(axis->high / axis->step - NEGLIGIBLE));
}

static double position(const struct axis axes[2], int d, double value)
{
    const double fraction = (value - axes[d].low) / (axes[d].high - axes[d].low);
    return d == 0 ? LEFT + WIDTH * fraction : TOP + HEIGHT * (1 - fraction);
}

static void draw_axis(struct sink *sink, const struct axis axes[2], int d, bool logarithmic)
{
    const long first = lround(axes[d].low / axes[d].step),
               last = lround(axes[d].high / axes[d].step);
    for (long k = first; k <= last; k++) {
        const double value = (double)k * axes[d].step, at = position(axes, d, value);
        if (d == 0)
            sink_print(
                sink,
                "<path class='rule' d='M%.1f %dv%d'/><text x='%.1f' y='%d' text-anchor='middle'>",
                at, TOP, HEIGHT, at, TOP + HEIGHT + 20);
        else
            sink_print(
                sink,
                "<path class='rule' d='M%d %.1fh%d'/><text x='%d' y='%.1f' text-anchor='end'>",
                LEFT, at, WIDTH, LEFT - 8, at + 4);
        if (logarithmic)
            sink_print(sink, "10<tspan dy='-6' font-size='10'>%.0f</tspan></text>\n", value);
        else
            sink_print(sink, "%.5g</text>\n", value);
    }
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
            sink_print(sink, " %c%.1f %.1f", joined ? 'L' : 'M', position(axes, 0, point[0]),
                       position(axes, 1, point[1]));
        joined = shown;
    }
    sink_print(sink, "'/><text x='%d' y='%d'>%s</text>\n", LEFT + WIDTH + 36, TOP + 16 + 22 * drawn,
               curve->name);
    for (int k = 0; logarithmic && k < curve->count; k++)
        if (point_of(curve, k, logarithmic, point))
            sink_print(sink, "<circle r='3.5' fill='%s' cx='%.1f' cy='%.1f'/>\n", colour,
                       position(axes, 0, point[0]), position(axes, 1, point[1]));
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
    struct axis axes[2] = {{INFINITY, -INFINITY, 0}, {INFINITY, -INFINITY, 0}}, ignored[2] = {{0}};
    for (int k = 0; k < count; k++)
        (void)cover(axes, &curves[k], logarithmic);
    sink_print(sink, "<svg viewBox='0 0 %d %d' role='img' aria-label='A plot against %s'>\n",
               LEFT + WIDTH + 170, TOP + HEIGHT + 48, across);
    for (int d = 0; d < 2; d++)
        settle(&axes[d], logarithmic);
    for (int d = 0; d < 2; d++)
        draw_axis(sink, axes, d, logarithmic);
    for (int k = 0, drawn = 0; k < count; k++)
        if (cover(ignored, &curves[k], logarithmic))
            draw_curve(sink, axes, &curves[k], drawn++, logarithmic);
    sink_print(sink, "<text x='%d' y='%d' text-anchor='middle'>%s</text></svg>\n", LEFT + WIDTH / 2,
               TOP + HEIGHT + 42, across);
}
