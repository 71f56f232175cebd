/* The mesh and the fields as VTK's Lagrange cells, each with points of its own. */
#include "base/numbers.h"
#include "output/writers.h"

#include <inttypes.h>

enum { MOST_POINTS = MAX_SHAPES * MAX_SHAPES * MAX_SHAPES, COORDINATES = PUM_DENSITY - 1 };

/* A curved cell has at least this order, where its map does. More make a larger file, and no
 * difference that the eye could see. */
enum { CURVED_ORDER = 4 };

/* An enriched cell's field is no polynomial, and gets more points. */
static int order_of(const struct snapshot *snapshot, int index)
{
    const struct cell cell = snapshot_cell(snapshot, index);
    const int least =
        box_is_curved(&cell.box) ? int_min(CURVED_ORDER, cell.box.map->bulge->degree) : 1;
    return int_max(least,
                   int_min(MAX_DEGREE, cell_highest_degree(&cell) + (cell.part_count > 1 ? 2 : 0)));
}

static int point_count(const struct snapshot *snapshot, int index)
{
    int count = 1;
    for (int d = 0; d < snapshot->locator.dimension; d++)
        count *= order_of(snapshot, index) + 1;
    return count;
}

/* VTK lists the points of the corners, the edges, the faces and the interior. Each is named here by
 * its side along each axis, or '-' where it runs along it. A file of version 1.0 has the last two
 * edges of a hexahedron in this order. */
static int list_points(int dimension, int order, double t[][3])
{
    static const char hexahedron[] =
        "000 100 110 010 001 101 111 011 -00 1-0 -10 0-0 -01 1-1 -11 0-1 "
        "00- 10- 01- 11- 0-- 1-- -0- -1- --0 --1 --- ";
    static const char *const places[] = {"000 100 -00 ", "000 100 110 010 -00 1-0 -10 0-0 --0 ",
                                         hexahedron};
    int count = 0;
    for (const char *place = places[dimension - 1]; *place != '\0'; place += 4) {
        int n[3];
        for (int d = 0; d < 3; d++)
            n[d] = place[d] == '-' ? order - 1 : 1;
        for (int k = 0; k < n[0] * n[1] * n[2]; k++, count++) {
            const int at[3] = {k % n[0], k / n[0] % n[1], k / n[0] / n[1]};
            for (int d = 0; d < 3; d++)
                t[count][d] = place[d] == '-' ? (at[d] + 1.0) / order : place[d] - '0';
        }
    }
    return count;
}

static void begin_array(struct sink *sink, const char *type, const char *name, int components,
                        uint64_t bytes)
{
    sink_print(sink, "<DataArray type=\"%s\" Name=\"%s\" %sformat=\"binary\">\n", type, name,
               components == 3 ? "NumberOfComponents=\"3\" " : "");
    sink_encode(sink, &bytes, sizeof bytes);
}

static void end_array(struct sink *sink)
{
    sink_end_code(sink);
    sink_text(sink, "\n</DataArray>\n");
}

/* Of a field, or of the COORDINATES. */
static pum_status write_at_points(struct sink *sink, const struct result *result, int field,
                                  const char *name, uint64_t points, pum_error *error)
{
    const struct snapshot *snapshot = &result->snapshot;
    const int components = field == COORDINATES ? 3 : 1;
    double t[MOST_POINTS][3];
    PUM_SCRATCH(double, numbers, 3 * MOST_POINTS + JET_GRADIENT, error);
    begin_array(sink, "Float64", name, components, 8 * points * (uint64_t)components);
    for (int cell = 0; cell < snapshot->locator.cell_count && sink->failure == 0; cell++) {
        const int count = list_points(snapshot->locator.dimension, order_of(snapshot, cell), t);
        for (int k = 0; k < count; k++)
            if (field == COORDINATES)
                result_point(result, cell, t[k], numbers + 3 * k);
            else
                PUM_TRY(
                    snapshot_evaluate(snapshot, field, cell, t[k], JET_VALUE, numbers + k, error));
        sink_encode(sink, numbers, (size_t)(count * components) * sizeof *numbers);
    }
    end_array(sink);
    return PUM_OK;
}

static void write_cells(struct sink *sink, const struct snapshot *snapshot, uint64_t points)
{
    const int cells = snapshot->locator.cell_count;
    const uint8_t lagrange = (uint8_t)(66 + 2 * snapshot->locator.dimension);
    uint64_t end = 0;
    begin_array(sink, "Int64", "connectivity", 1, 8 * points);
    for (uint64_t k = 0; k < points; k++)
        sink_encode(sink, &k, sizeof k);
    end_array(sink);
    begin_array(sink, "Int64", "offsets", 1, 8 * (uint64_t)cells);
    for (int cell = 0; cell < cells; cell++) {
        end += (uint64_t)point_count(snapshot, cell);
        sink_encode(sink, &end, sizeof end);
    }
    end_array(sink);
    begin_array(sink, "UInt8", "types", 1, (uint64_t)cells);
    for (int cell = 0; cell < cells; cell++)
        sink_encode(sink, &lagrange, 1);
    end_array(sink);
}

static void write_cell_data(struct sink *sink, const struct result *result)
{
    static const char *const names[] = {"degree", "level", "enrichment"};
    const struct locator *locator = &result->snapshot.locator;
    for (int k = 0; k < COUNT_OF(names); k++) {
        begin_array(sink, "Int32", names[k], 1, 4 * (uint64_t)locator->cell_count);
        for (int index = 0; index < locator->cell_count; index++) {
            const struct cell cell = snapshot_cell(&result->snapshot, index);
            const int32_t numbers[] = {cell.parts[0].degree, locator->cells[index].level,
                                       cell.part_count - 1};
            sink_encode(sink, &numbers[k], sizeof *numbers);
        }
        end_array(sink);
    }
    begin_array(sink, "Float64", "indicator", 1, 8 * (uint64_t)locator->cell_count);
    sink_encode(sink, result->indicators, 8 * (size_t)locator->cell_count);
    end_array(sink);
}

pum_status write_vtu(struct sink *sink, const struct history *history, pum_error *error)
{
    const struct result *result = &history->last;
    const struct snapshot *snapshot = &result->snapshot;
    const uint16_t one = 1;
    uint64_t points = 0;
    for (int cell = 0; cell < snapshot->locator.cell_count; cell++)
        points += (uint64_t)point_count(snapshot, cell);
    sink_print(sink,
               "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
               "byte_order=\"%sEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<Piece "
               "NumberOfPoints=\"%" PRIu64 "\" NumberOfCells=\"%d\">\n<Points>\n",
               *(const char *)&one ? "Little" : "Big", points, snapshot->locator.cell_count);
    PUM_TRY(write_at_points(sink, result, COORDINATES, "Points", points, error));
    sink_text(sink, "</Points>\n<Cells>\n");
    write_cells(sink, snapshot, points);
    sink_print(sink, "</Cells>\n<PointData Scalars=\"%s\">\n",
               field_name(history, snapshot_first_field(snapshot)).text);
    for (int field = snapshot_first_field(snapshot); field < snapshot->field_count; field++)
        PUM_TRY(
            write_at_points(sink, result, field, field_name(history, field).text, points, error));
    sink_text(sink, "</PointData>\n<CellData>\n");
    write_cell_data(sink, result);
    sink_text(sink, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return PUM_OK;
}
