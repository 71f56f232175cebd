#include "output/axis.h"

#include "base/numbers.h"

enum { TICK = 5, LEAST_DIGITS = 5 };

double axis_step(double range, int steps)
{
    const double unit = pow(10, floor(log10(range / steps))), wanted = range / steps / unit;
    return unit * (wanted > 5 ? 10 : (wanted > 2 ? 5 : 2));
}

double axis_position(const struct axis axes[2], int d, double value)
{
    const double fraction = (value - axes[d].low) / (axes[d].high - axes[d].low);
    return d == 0 ? FRAME_LEFT + axes[0].length * fraction
                  : FRAME_TOP + axes[1].length * (1 - fraction);
}

static void draw_mark(struct sink *sink, const struct axis axes[2], int d, double at, bool ruled)
{
    const int bottom = FRAME_TOP + axes[1].length;
    sink_print(sink, "<path class='%s' ", ruled ? "rule" : "tick");
    if (d == 0)
        sink_print(sink, "d='M%.1f %dv%d'/><text x='%.1f' y='%d' text-anchor='middle'>", at,
                   ruled ? FRAME_TOP : bottom, ruled ? axes[1].length : TICK, at, bottom + 20);
    else
        sink_print(sink, "d='M%d %.1fh%d'/><text x='%d' y='%.1f' text-anchor='end'>", FRAME_LEFT,
                   at, ruled ? axes[0].length : -TICK, FRAME_LEFT - 8, at + 4);
}

void axes_draw(struct sink *sink, const struct axis axes[2], bool ruled)
{
    for (int d = 0; d < 2 && axes[d].step > 0; d++) {
        const struct axis *axis = &axes[d];
        const long first = lround(ceil(axis->low / axis->step - NEGLIGIBLE)),
                   last = lround(floor(axis->high / axis->step + NEGLIGIBLE));
        const int digits = int_max(LEAST_DIGITS, 2 + (int)log10(1 + fabs((double)last)));
        for (long k = first; k <= last; k++) {
            const double value = (double)k * axis->step;
            draw_mark(sink, axes, d, axis_position(axes, d, value), ruled);
            if (axis->logarithmic)
                sink_print(sink, "10<tspan dy='-6' font-size='10'>%.0f</tspan></text>\n", value);
            else
                sink_print(sink, "%.*g</text>\n", digits, value);
        }
    }
}
