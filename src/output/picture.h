/* A bitmap of a plane, as an HTML figure with axes, the nuclei and a colour scale. */
#ifndef PUMICE_OUTPUT_PICTURE_H
#define PUMICE_OUTPUT_PICTURE_H

#include "driver/result.h"
#include "output/sink.h"

/* A rectangle at a constant coordinate. In 2D that is z, and in 1D it is a strip along x. */
struct plane {
    struct bounds bounds;
    int axes[3]; /* across, up, and normal */
    double level;
};

/* Each pixel is an index into the palette, of which a colour scale has the first SHADES. */
enum { COLOURS = 256, OUTSIDE = 255, EDGE = 254, SHADES = 253 };

struct picture {
    const struct plane *plane;
    const struct result *result;
    int width, height;
    uint8_t *pixels; /* from the bottom row up */
    uint32_t palette[COLOURS];
};

/* Its sides are in proportion, as far as both stay visible. */
pum_status picture_create(struct picture *picture, const struct result *result,
                          const struct plane *plane, int longest, pum_error *error);
void picture_destroy(struct picture *picture);

/* The middle of a pixel. */
void picture_point(const struct picture *picture, int pixel, double x[3]);

/* The values of the first and the last shade, and the colours of those and of the middle one. */
struct colour_scale {
    double low, high;
    bool logarithmic;
    uint32_t colours[3];
};

/* Values beyond the scale get the colour of its end, and those that are not numbers are outside. */
void picture_shade(struct picture *picture, const double *values, const struct colour_scale *scale);

/* `scale` may be NULL. The caller adds to the caption, and then closes the figure. */
void picture_open(struct sink *sink, const struct picture *picture, const char *title,
                  const struct colour_scale *scale);
void picture_close(struct sink *sink);

#endif
