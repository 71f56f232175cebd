#include "output/slice.h"

#include "base/memory.h"
#include "base/numbers.h"

/* The longest side of a picture; more pixels make a larger report. By judgement. */
enum { MESH_PIXELS = 720, FIELD_PIXELS = 400 };

/* As shares of the depth: a peak farther than the first from the middle is at the rim, and a level
 * below the second is printed as 0. By judgement. */
static const double RIM = 0.38, ZERO_LEVEL = 1e-6;

/* Each pixel is an index into the palette. */
enum { COLOURS = 256, OUTSIDE = 255, EDGE = 254, MIDDLE = 126 };

struct picture {
    const struct extent *extent;
    int dimension, axes[3]; /* across, up, and normal to the plane */
    double level;           /* along that */
    int width, height;
    uint32_t palette[COLOURS];
};

/* The plane is the one that the nuclei lie nearest to, and otherwise one of constant z. */
static void picture_begin(struct picture *picture, const struct result *result,
                          const struct extent *extent, int longest)
{
    double spread[3] = {0}, sides[2];
    for (int k = 0; k < result->nucleus_count; k++)
        for (int d = 0; d < 3; d++)
            spread[d] += fabs(result->nuclei[k].position[d] - result->nuclei[0].position[d]);
    int normal = 2;
    for (int d = 1; d >= 0; d--)
        normal = spread[d] < spread[normal] ? d : normal;
    *picture = (struct picture){.extent = extent,
                                .dimension = result->snapshot.locator.dimension,
                                .axes = {normal == 0, normal == 2 ? 1 : 2, normal}};
    for (int d = 0; d < 2; d++)
        sides[d] = d < picture->dimension ? extent->bounds.high[picture->axes[d]] -
                                                extent->bounds.low[picture->axes[d]]
                                          : 0;
    /* Through the peak, unless that is at the rim; and just off it, as it may lie between cells. */
    const double low = extent->bounds.low[normal], depth = extent->bounds.high[normal] - low,
                 peak = extent->peak[normal];
    picture->level =
        (fabs(peak - low - depth / 2) < RIM * depth ? peak : low + depth / 2) + NEGLIGIBLE * depth;
    const double scale = longest / real_max(sides[0], sides[1]);
    picture->width = 4 * int_max(10, (int)(scale * sides[0] / 4)); /* rows are whole words */
    picture->height = int_max(40, (int)(scale * sides[1]));
    picture->palette[OUTSIDE] = 0xdddddd;
    picture->palette[EDGE] = 0x222222;
}

static void pixel_point(const struct picture *picture, int pixel, double x[3])
{
    const struct bounds *bounds = &picture->extent->bounds;
    const int row = pixel / picture->width;
    const double t[2] = {(pixel % picture->width + 0.5) / picture->width,
                         (row + 0.5) / picture->height};
    x[picture->axes[2]] = picture->level;
    for (int d = 0; d < 2; d++) {
        const int axis = picture->axes[d];
        x[axis] = bounds->low[axis] + t[d] * (bounds->high[axis] - bounds->low[axis]);
    }
}

static void encode_words(struct sink *sink, const uint32_t *words, int count)
{
    for (int k = 0; k < 4 * count; k++)
        sink_encode(sink, &(uint8_t){(uint8_t)(words[k / 4] >> 8 * (k % 4))}, 1);
}

/* As a BMP, the one format that browsers show and that needs no compression or checksum. The pixels
 * run from the bottom row up. The caption is left open. */
static void picture_finish(struct sink *sink, const struct picture *picture, const uint8_t *pixels,
                           const char *title)
{
    const uint32_t size = (uint32_t)(picture->width * picture->height), start = 54 + 4 * COLOURS;
    const uint32_t head[] = {start + size,
                             0,
                             start,
                             40,
                             (uint32_t)picture->width,
                             (uint32_t)picture->height,
                             8 << 16 | 1,
                             0,
                             size,
                             2835,
                             2835,
                             COLOURS,
                             0};
    sink_print(sink, "<figure><img alt='%s' src='data:image/bmp;base64,", title);
    sink_encode(sink, "BM", 2);
    encode_words(sink, head, COUNT_OF(head));
    encode_words(sink, picture->palette, COLOURS);
    sink_encode(sink, pixels, size);
    sink_end_code(sink);

    sink_print(sink, "'><figcaption><b>%s</b>", title);
    for (int d = 0; d < picture->dimension; d++) {
        const int axis = picture->axes[d];
        const struct extent *extent = picture->extent;
        if (d < 2)
            sink_print(sink, "%s %c from %.3g to %.3g", d == 0 ? ":" : " across,", "xyz"[axis],
                       extent -> bounds.low[axis], extent->bounds.high[axis]);
        else
            sink_print(sink, " up, at %c = %.3g", "xyz"[axis],
                       fabs(picture->level) <
                               ZERO_LEVEL * (extent->bounds.high[axis] - extent->bounds.low[axis])
                           ? 0
                           : picture->level);
    }
    sink_text(sink, "<br>");
}

pum_status slice_mesh(struct sink *sink, const struct result *result, const struct extent *extent,
                      pum_error *error)
{
    static const uint32_t colours[MAX_DEGREE + 1] = {0,        0x6f7fd0, 0x5fa8dc, 0x5cc8c8,
                                                     0x74d6a0, 0xaee07c, 0xeae870, 0xfcc85c,
                                                     0xf99e52, 0xee7058, 0xd65c90};
    struct picture picture;
    picture_begin(&picture, result, extent, MESH_PIXELS);
    PUM_SCRATCH(uint8_t, pixels, picture.width * picture.height, error);
    memcpy(picture.palette, colours, sizeof colours);
    int below[MESH_PIXELS] = {0}, used = 0;
    for (int pixel = 0; pixel < picture.width * picture.height; pixel++) {
        double x[3], t[3];
        pixel_point(&picture, pixel, x);
        const int cell = result_locate(result, x, t), column = pixel % picture.width;
        const int degree =
            cell == NONE ? 0 : snapshot_cell(&result->snapshot, cell).parts[0].degree;
        const bool edge = (column > 0 && cell != below[column - 1]) ||
                          (pixel >= picture.width && cell != below[column]);
        pixels[pixel] = (uint8_t)(edge ? EDGE : (cell == NONE ? OUTSIDE : degree));
        below[column] = cell;
        used |= 1 << degree;
    }
    picture_finish(sink, &picture, pixels, "Mesh");
    sink_text(sink, "degree");
    for (int degree = 1; degree <= MAX_DEGREE; degree++)
        if (used >> degree & 1)
            sink_print(sink, " <span class='key' style='background:#%06x'>%d</span>",
                       (unsigned)colours[degree], degree);
    sink_text(sink, "</figcaption></figure>\n");
    return PUM_OK;
}

/* From blue at -1, through white, to red at 1. */
static uint32_t diverging(double t)
{
    static const double ends[2][3] = {{24, 79, 162}, {178, 24, 43}};
    uint32_t colour = 0;
    for (int k = 0; k < 3; k++)
        colour = colour << 8 | (uint32_t)lround(255 + fabs(t) * (ends[t > 0][k] - 255));
    return colour;
}

pum_status slice_field(struct sink *sink, const struct result *result, int field, const char *name,
                       const struct extent *extent, pum_error *error)
{
    struct picture picture;
    PUM_SCRATCH(double, values, FIELD_PIXELS *FIELD_PIXELS, error);
    picture_begin(&picture, result, extent, FIELD_PIXELS);
    PUM_SCRATCH(uint8_t, pixels, picture.width * picture.height, error);
    double largest = TINY;
    for (int pixel = 0; pixel < picture.width * picture.height; pixel++) {
        double x[3], jet[JET_GRADIENT];
        pixel_point(&picture, pixel, x);
        PUM_TRY(result_evaluate(result, field, x, JET_VALUE, jet, error));
        values[pixel] = jet[0];
        largest = fmax(largest, fabs(jet[0]));
    }
    const bool density = field < 0;
    const double least = density ? largest * pow(10, -DENSITY_DECADES) : -largest;
    for (int pixel = 0; pixel < picture.width * picture.height; pixel++) {
        const double value = values[pixel],
                     shade = density ? log10(fmax(value / least, 1)) / DENSITY_DECADES
                                     : value / largest;
        pixels[pixel] = (uint8_t)(isfinite(value) ? lround(MIDDLE * (1 + shade)) : OUTSIDE);
    }

    for (int k = 0; k <= 2 * MIDDLE; k++)
        picture.palette[k] = diverging((double)k / MIDDLE - 1);
    picture_finish(sink, &picture, pixels, name);
    sink_print(sink,
               "%.3g <span class='scale' "
               "style='background:linear-gradient(90deg,#%06x,#%06x,#%06x)'></span> "
               "%.3g%s</figcaption></figure>\n",
               least, (unsigned)diverging(density ? 0 : -1), (unsigned)diverging(density ? 0.5 : 0),
               (unsigned)diverging(1), largest, density ? ", logarithmic" : "");
    return PUM_OK;
}
