#include "output/picture.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "formats/elements.h"
#include "output/axis.h"

/* Lengths in the drawing, and the most nuclei that are named in it. By judgement. */
enum { LONGEST_SIDE = 360, LEAST_PIXELS = 40, A_STEP = 45, BAR_WIDTH = 14, LEAST_BAR = 120 };
enum { MOST_NAMES = 30 };

/* As shares of the depth: a nucleus within the first lies in the plane, and a level below the
 * second is printed as 0. By judgement. */
static const double IN_PLANE = 0.02, ZERO_LEVEL = 1e-3;

static int dimension_of(const struct picture *picture)
{
    return picture->result->snapshot.locator.dimension;
}

static double side_of(const struct plane *plane, int d)
{
    return plane->bounds.high[plane->axes[d]] - plane->bounds.low[plane->axes[d]];
}

pum_status picture_create(struct picture *picture, const struct result *result,
                          const struct plane *plane, int longest, pum_error *error)
{
    *picture = (struct picture){.plane = plane, .result = result};
    const double across = side_of(plane, 0), up = dimension_of(picture) > 1 ? side_of(plane, 1) : 0;
    const double scale = longest / real_max(across, up);
    /* A row is whole words. */
    picture->width = 4 * int_max(LEAST_PIXELS / 4, (int)lround(scale * across / 4));
    picture->height = int_max(LEAST_PIXELS, (int)lround(scale * up));
    picture->palette[OUTSIDE] = 0xdddddd;
    picture->palette[EDGE] = 0x222222;
    return PUM_ALLOCATE(picture->pixels, picture->width * picture->height, error);
}

void picture_destroy(struct picture *picture)
{
    free(picture->pixels);
}

void picture_point(const struct picture *picture, int pixel, double x[3])
{
    const struct plane *plane = picture->plane;
    const int row = pixel / picture->width;
    const double t[2] = {(pixel % picture->width + 0.5) / picture->width,
                         (row + 0.5) / picture->height};
    x[plane->axes[2]] = plane->level;
    for (int d = 0; d < 2; d++)
        x[plane->axes[d]] = plane->bounds.low[plane->axes[d]] + t[d] * side_of(plane, d);
    for (int d = dimension_of(picture); d < 3; d++)
        x[d] = 0;
}

static uint32_t blend(uint32_t from, uint32_t to, double share)
{
    uint32_t colour = 0;
    for (int shift = 0; shift < 24; shift += 8)
        colour |=
            (uint32_t)lround((1 - share) * (from >> shift & 255) + share * (to >> shift & 255))
            << shift;
    return colour;
}

void picture_shade(struct picture *picture, const double *values, const struct colour_scale *scale)
{
    enum { MIDDLE = SHADES / 2 };
    for (int k = 0; k < SHADES; k++)
        picture->palette[k] = blend(scale->colours[1], scale->colours[k < MIDDLE ? 0 : 2],
                                    fabs((double)k / MIDDLE - 1));
    for (int pixel = 0; pixel < picture->width * picture->height; pixel++) {
        const double value = real_clamp(values[pixel], scale->low, scale->high);
        const double share = scale->logarithmic
                                 ? log(value / scale->low) / log(scale->high / scale->low)
                                 : (value - scale->low) / real_max(TINY, scale->high - scale->low);
        picture->pixels[pixel] =
            (uint8_t)(isnan(values[pixel]) ? OUTSIDE : lround((SHADES - 1) * share));
    }
}

static void encode_words(struct sink *sink, const uint32_t *words, int count)
{
    for (int k = 0; k < 4 * count; k++)
        sink_encode(sink, &(uint8_t){(uint8_t)(words[k / 4] >> 8 * (k % 4))}, 1);
}

/* As a BMP, the one format that browsers show and that needs no compression or checksum. */
static void draw_bitmap(struct sink *sink, const struct picture *picture, const struct axis axes[2])
{
    enum { START = 54 + 4 * COLOURS, HEAD_BYTES = 40, ONE_PLANE_OF_BYTES = 8 << 16 | 1 };
    enum { PIXELS_A_METRE = 2835 };
    const uint32_t width = (uint32_t)picture->width, height = (uint32_t)picture->height;
    const uint32_t file[] = {START + width * height, 0, START};
    const uint32_t head[] = {
        HEAD_BYTES,     width,   height, ONE_PLANE_OF_BYTES, 0, width * height, PIXELS_A_METRE,
        PIXELS_A_METRE, COLOURS, 0};
    sink_print(sink,
               "<image x='%d' y='%d' width='%d' height='%d' preserveAspectRatio='none' "
               "href='data:image/bmp;base64,",
               FRAME_LEFT, FRAME_TOP, axes[0].length, axes[1].length);
    sink_encode(sink, "BM", 2);
    encode_words(sink, file, COUNT_OF(file));
    encode_words(sink, head, COUNT_OF(head));
    encode_words(sink, picture->palette, COLOURS);
    sink_encode(sink, picture->pixels, (size_t)width * height);
    sink_end_code(sink);
    sink_print(sink, "'/>\n<path class='tick' d='M%d %dh%dv%dH%dz'/>\n", FRAME_LEFT, FRAME_TOP,
               axes[0].length, axes[1].length, FRAME_LEFT);
}

static void draw_axes(struct sink *sink, const struct picture *picture, const struct axis axes[2])
{
    const int *names = picture->plane->axes;
    axes_draw(sink, axes, false);
    sink_print(
        sink,
        "<text x='%d' y='%d' text-anchor='middle'><tspan font-style='italic'>%c</tspan></text>\n",
        FRAME_LEFT + axes[0].length / 2, FRAME_TOP + axes[1].length + 38, "xyz"[names[0]]);
    if (dimension_of(picture) > 1)
        sink_print(sink, "<text x='8' y='%d'><tspan font-style='italic'>%c</tspan></text>\n",
                   FRAME_TOP + axes[1].length / 2 + 4, "xyz"[names[1]]);
}

/* Those in the plane are filled, and the others are seen along its normal. */
static void draw_nuclei(struct sink *sink, const struct picture *picture, const struct axis axes[2])
{
    const struct result *result = picture->result;
    const struct plane *plane = picture->plane;
    for (int k = 0; k < result->nucleus_count; k++) {
        const double *x = result->nuclei[k].position;
        const double across = x[plane->axes[0]], up = x[plane->axes[1]];
        if (across < axes[0].low || across > axes[0].high || up < axes[1].low || up > axes[1].high)
            continue;
        const bool within = fabs(x[plane->axes[2]] - plane->level) <= IN_PLANE * side_of(plane, 2);
        const double at[2] = {axis_position(axes, 0, across), axis_position(axes, 1, up)};
        sink_print(sink, "<circle class='%s' r='3.5' cx='%.1f' cy='%.1f'/>\n",
                   within ? "nucleus" : "beside", at[0], at[1]);
        if (result->nucleus_count <= MOST_NAMES)
            sink_print(sink, "<text class='name' x='%.1f' y='%.1f'>%s</text>\n", at[0] + 5,
                       at[1] - 5, element_symbol(result->nuclei[k].charge));
    }
}

static void draw_scale(struct sink *sink, const struct colour_scale *scale, const char *title,
                       int left, int height)
{
    sink_print(sink, "<linearGradient id='scale-%s' x2='0' y1='1'>", title);
    for (int k = 0; k < 3; k++)
        sink_print(sink, "<stop offset='%g' stop-color='#%06x'/>", 0.5 * k,
                   (unsigned)scale->colours[k]);
    sink_print(sink,
               "</linearGradient>\n<rect x='%d' y='%d' width='%d' height='%d' stroke='#222' "
               "fill='url(#scale-%s)'/>\n",
               left, FRAME_TOP, BAR_WIDTH, height, title);
    const double values[3] = {scale->high,
                              scale->logarithmic ? sqrt(scale->low * scale->high)
                                                 : (scale->low + scale->high) / 2,
                              scale->low};
    for (int k = 0; k < 3; k++)
        sink_print(sink, "<text class='scale' x='%d' y='%d'>%.3g</text>\n", left + BAR_WIDTH + 5,
                   FRAME_TOP + k * height / 2 + 4, values[k]);
}

void picture_open(struct sink *sink, const struct picture *picture, const char *title,
                  const struct colour_scale *scale)
{
    const struct plane *plane = picture->plane;
    const int pixels[2] = {picture->width, picture->height};
    struct axis axes[2];
    for (int d = 0; d < 2; d++) {
        const int length = LONGEST_SIDE * pixels[d] / int_max(pixels[0], pixels[1]);
        axes[d] = (struct axis){plane->bounds.low[plane->axes[d]],
                                plane->bounds.high[plane->axes[d]], .length = length};
        if (d < dimension_of(picture))
            axes[d].step = axis_step(side_of(plane, d), int_max(2, length / A_STEP));
    }
    const int bar = scale != NULL ? int_max(LEAST_BAR, axes[1].length) : 0;
    sink_print(sink, "<figure><svg viewBox='0 0 %d %d' role='img' aria-label='%s'>\n",
               FRAME_LEFT + LONGEST_SIDE + 100, FRAME_TOP + int_max(bar, axes[1].length + 36) + 10,
               title);
    draw_bitmap(sink, picture, axes);
    draw_axes(sink, picture, axes);
    if (dimension_of(picture) > 1)
        draw_nuclei(sink, picture, axes);
    if (scale != NULL)
        draw_scale(sink, scale, title, FRAME_LEFT + axes[0].length + 16, bar);
    sink_print(sink, "</svg><figcaption><b>%s</b>", title);
    if (dimension_of(picture) == 3)
        sink_print(sink, " at %c = %.3g", "xyz"[plane->axes[2]],
                   fabs(plane->level) < ZERO_LEVEL * side_of(plane, 2) ? 0 : plane->level);
}

void picture_close(struct sink *sink)
{
    sink_text(sink, "</figcaption></figure>\n");
}
