#include "output/slice.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "output/potential.h"

/* The longest side of a picture; more pixels make a larger report. By judgement. */
enum { MESH_PIXELS = 720, FIELD_PIXELS = 400, TRIAL_PIXELS = 64 };

/* A plane must show this much more than one that is normal to a later axis. By judgement. */
static const double CLEARLY_MORE = 1.02;

enum { BLUE = 0x184fa2, WHITE = 0xffffff, PINK = 0xd98c95, RED = 0xb2182b };

static struct colour_scale scale_of(int field, double largest)
{
    const double high = real_max(TINY, largest);
    if (field == PUM_DENSITY)
        return (struct colour_scale){
            high * pow(10, -DENSITY_DECADES), high, true, {WHITE, PINK, RED}};
    return (struct colour_scale){-high, high, false, {BLUE, WHITE, RED}};
}

static pum_status paint_field(struct picture *picture, int field, const struct colour_scale *scale,
                              pum_error *error)
{
    PUM_SCRATCH(double, values, picture->width * picture->height, error);
    for (int pixel = 0; pixel < picture->width * picture->height; pixel++) {
        double x[3], jet[JET_GRADIENT];
        picture_point(picture, pixel, x);
        PUM_TRY(result_evaluate(picture->result, field, x, JET_VALUE, jet, error));
        values[pixel] = jet[0];
    }
    picture_shade(picture, values, scale);
    return PUM_OK;
}

/* The integral over the plane of the square of how far the colour is from white. */
static pum_status measure_ink(const struct result *result, int field, const struct plane *plane,
                              double largest, double *ink, pum_error *error)
{
    SCOPED_BY(picture_destroy) struct picture picture = {0};
    const struct colour_scale scale = scale_of(field, largest);
    PUM_TRY(picture_create(&picture, result, plane, TRIAL_PIXELS, error));
    PUM_TRY(paint_field(&picture, field, &scale, error));
    const int count = picture.width * picture.height, white = scale.logarithmic ? 0 : SHADES / 2;
    *ink = 0;
    for (int pixel = 0; pixel < count; pixel++)
        if (picture.pixels[pixel] != OUTSIDE)
            *ink += pow(picture.pixels[pixel] - white, 2) / count;
    for (int d = 0; d < 2; d++)
        *ink *= plane->bounds.high[plane->axes[d]] - plane->bounds.low[plane->axes[d]];
    return PUM_OK;
}

pum_status slice_choose(const struct result *result, int field, const struct extent *extent,
                        struct plane *plane, pum_error *error)
{
    *plane = (struct plane){extent->bounds, {0, 1, 2}, 0};
    double most = -1;
    for (int normal = 2; result->snapshot.locator.dimension == 3 && normal >= 0; normal--) {
        /* Just off the peak, which may lie between cells, and to the inside. */
        const double middle = (extent->bounds.low[normal] + extent->bounds.high[normal]) / 2,
                     depth = extent->bounds.high[normal] - extent->bounds.low[normal],
                     peak = extent->peak[normal];
        const struct plane trial = {extent->bounds,
                                    {normal == 0, normal == 2 ? 1 : 2, normal},
                                    peak + copysign(NEGLIGIBLE * depth, middle - peak)};
        double ink;
        PUM_TRY(measure_ink(result, field, &trial, extent->largest, &ink, error));
        if (ink > CLEARLY_MORE * most) {
            most = ink;
            *plane = trial;
        }
    }
    return PUM_OK;
}

pum_status slice_mesh(struct sink *sink, const struct result *result, const struct plane *plane,
                      pum_error *error)
{
    static const uint32_t colours[MAX_DEGREE + 1] = {0,        0x6f7fd0, 0x5fa8dc, 0x5cc8c8,
                                                     0x74d6a0, 0xaee07c, 0xeae870, 0xfcc85c,
                                                     0xf99e52, 0xee7058, 0xd65c90};
    SCOPED_BY(picture_destroy) struct picture picture = {0};
    PUM_TRY(picture_create(&picture, result, plane, MESH_PIXELS, error));
    memcpy(picture.palette, colours, sizeof colours);
    int below[MESH_PIXELS] = {0}, used = 0;
    for (int pixel = 0; pixel < picture.width * picture.height; pixel++) {
        double x[3], t[3];
        picture_point(&picture, pixel, x);
        const int cell = result_locate(result, x, t), column = pixel % picture.width;
        const int degree =
            cell == NONE ? 0 : snapshot_cell(&result->snapshot, cell).parts[0].degree;
        const bool edge = (column > 0 && cell != below[column - 1]) ||
                          (pixel >= picture.width && cell != below[column]);
        picture.pixels[pixel] = (uint8_t)(edge ? EDGE : (cell == NONE ? OUTSIDE : degree));
        below[column] = cell;
        used |= 1 << degree;
    }
    picture_open(sink, &picture, "Mesh", NULL);
    sink_text(sink, ", of degree");
    for (int degree = 1; degree <= MAX_DEGREE; degree++)
        if (used >> degree & 1)
            sink_print(sink, " <span class='key' style='background:#%06x'>%d</span>",
                       (unsigned)colours[degree], degree);
    picture_close(sink);
    return PUM_OK;
}

pum_status slice_field(struct sink *sink, const struct result *result, int field, const char *name,
                       const struct plane *plane, double largest, pum_error *error)
{
    SCOPED_BY(picture_destroy) struct picture picture = {0};
    const struct colour_scale scale = scale_of(field, largest);
    PUM_TRY(picture_create(&picture, result, plane, FIELD_PIXELS, error));
    PUM_TRY(paint_field(&picture, field, &scale, error));
    picture_open(sink, &picture, name, &scale);
    sink_text(sink, scale.logarithmic ? ", logarithmic" : "");
    picture_close(sink);
    return PUM_OK;
}

pum_status slice_potential(struct sink *sink, const struct history *history,
                           const struct plane *plane, pum_error *error)
{
    enum { VIOLET = 0x440154, TEAL = 0x21918c, YELLOW = 0xfde725 };
    SCOPED_BY(picture_destroy) struct picture picture = {0};
    PUM_TRY(picture_create(&picture, &history->last, plane, FIELD_PIXELS, error));
    const int count = picture.width * picture.height;
    PUM_SCRATCH(double, values, count, error);
    for (int pixel = 0; pixel < count; pixel++) {
        double x[3];
        picture_point(&picture, pixel, x);
        values[pixel] = posed_potential_at(history, x);
    }
    struct shown_range range;
    PUM_TRY(shown_range_of(values, count, &range, error));
    const struct colour_scale scale = {range.low, range.high, false, {VIOLET, TEAL, YELLOW}};
    picture_shade(&picture, values, &scale);
    picture_open(sink, &picture, "Potential", &scale);
    sink_text(sink, history->last.snapshot.occupations != NULL ? ", without the electrons'" : "");
    sink_text(sink, range.cut ? "; it goes beyond the scale" : "");
    picture_close(sink);
    return PUM_OK;
}
