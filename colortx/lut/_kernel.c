/* Simplex interpolation of 8 and 16-bit pixels through a table of 3 or 4 inputs.
 * pixels.py describes the arrays, and holds the NumPy twin that this must agree with. */

#include "../buffers.h"
#include <stdint.h>

#define LANES 4      /* floats per node */
#define MAX_INPUTS 4
#define MAX_NODES 256

typedef struct {
    const void *source;
    void *result;
    const float *positions, *grid;
    Py_ssize_t pixels, codes, strides[MAX_INPUTS];
    int inputs, outputs, wide_source, wide_result, last_cell[MAX_INPUTS];
} Job;

/* `inputs` is a constant at each call, so the compiler unrolls every inner loop. */
INLINE void convert(const Job job, const int inputs)
{
    const float top = job.wide_result ? 65535.0f : 255.0f;

    for (Py_ssize_t pixel = 0; pixel < job.pixels; pixel++) {
        const float *node = job.grid;
        float fraction[MAX_INPUTS];
        for (int i = 0; i < inputs; i++) {
            const Py_ssize_t at = pixel * inputs + i;
            const int code = job.wide_source ? ((const uint16_t *)job.source)[at] : ((const uint8_t *)job.source)[at];
            const float position = job.positions[i * job.codes + code];
            const int cell = (int)position < job.last_cell[i] ? (int)position : job.last_cell[i];
            fraction[i] = position - (float)cell;
            node += cell * job.strides[i];
        }

        /* Sort by counting: comparisons become sums, and a noisy image costs no mispredicted branches. */
        float sorted[MAX_INPUTS + 1];
        Py_ssize_t step[MAX_INPUTS];
        for (int i = 0; i < inputs; i++) {
            int rank = 0;
            for (int j = 0; j < inputs; j++)
                rank += j < i ? fraction[j] >= fraction[i] : fraction[j] > fraction[i];
            sorted[rank] = fraction[i];
            step[rank] = job.strides[i];
        }
        sorted[inputs] = 0.0f;

        float sum[LANES];
        for (int lane = 0; lane < LANES; lane++)
            sum[lane] = (1.0f - sorted[0]) * node[lane];
        for (int i = 0; i < inputs; i++) {
            node += step[i];
            for (int lane = 0; lane < LANES; lane++)
                sum[lane] += (sorted[i] - sorted[i + 1]) * node[lane];
        }

        for (int lane = 0; lane < job.outputs; lane++) {
            const float positive = sum[lane] > 0.0f ? sum[lane] : 0.0f; /* NaN becomes 0 too */
            const int code = (int)((positive < top ? positive : top) + 0.5f);
            const Py_ssize_t at = pixel * job.outputs + lane;
            if (job.wide_result)
                ((uint16_t *)job.result)[at] = (uint16_t)code;
            else
                ((uint8_t *)job.result)[at] = (uint8_t)code;
        }
    }
}

static int holds_pixels(const Py_buffer *view)
{
    return view->ndim == 2 && (has_format(view, "B") || has_format(view, "H"));
}

/* Fill in the job, or return what is wrong. After this, no index can leave its array. */
static const char *describe(Job *job, const Py_buffer *source, const Py_buffer *result, const Py_buffer *positions,
                            const Py_buffer *grid)
{
    if (!holds_pixels(source) || !holds_pixels(result))
        return "source and result must be 2-D arrays of native uint8 or uint16";
    if (source->shape[0] != result->shape[0])
        return "source and result must have as many pixels";
    if (source->shape[1] < 3 || source->shape[1] > MAX_INPUTS || result->shape[1] < 1 || result->shape[1] > LANES)
        return "source must have 3 or 4 channels, and result 1 to 4";

    job->source = source->buf;
    job->result = result->buf;
    job->positions = positions->buf;
    job->grid = grid->buf;
    job->pixels = source->shape[0];
    job->inputs = (int)source->shape[1];
    job->outputs = (int)result->shape[1];
    job->wide_source = source->itemsize == 2;
    job->wide_result = result->itemsize == 2;
    job->codes = job->wide_source ? 65536 : 256;

    if (!has_format(positions, "f") || positions->ndim != 2 || positions->shape[0] != job->inputs ||
        positions->shape[1] != job->codes)
        return "positions must be float32, with a row per channel and a column per code";
    if (!has_format(grid, "f") || grid->ndim != job->inputs + 1 || grid->shape[job->inputs] != LANES)
        return "grid must be float32, with an axis per channel and 4 values per node";

    Py_ssize_t stride = LANES;
    for (int i = job->inputs - 1; i >= 0; i--) {
        if (grid->shape[i] < 2 || grid->shape[i] > MAX_NODES)
            return "grid must have 2 to 256 nodes on each axis";
        job->strides[i] = stride;
        job->last_cell[i] = (int)grid->shape[i] - 2;
        stride *= grid->shape[i];

        const float *row = job->positions + i * job->codes, last = (float)(grid->shape[i] - 1);
        int inside = 1;
        for (Py_ssize_t code = 0; code < job->codes; code++)
            inside &= (row[code] >= 0.0f) & (row[code] <= last);
        if (!inside)
            return "positions must lie inside the grid";
    }
    return NULL;
}

static PyObject *apply(PyObject *module, PyObject *args)
{
    enum { SOURCE, RESULT, POSITIONS, GRID, COUNT };
    PyObject *objects[COUNT];
    Py_buffer views[COUNT];
    (void)module;

    if (!PyArg_ParseTuple(args, "OOOO", &objects[SOURCE], &objects[RESULT], &objects[POSITIONS], &objects[GRID]))
        return NULL;
    if (!borrow(objects, views, COUNT, RESULT))
        return NULL;
    Job job = {0};
    const char *fault = describe(&job, &views[SOURCE], &views[RESULT], &views[POSITIONS], &views[GRID]);
    if (fault) {
        PyErr_SetString(PyExc_ValueError, fault);
    } else {
        Py_BEGIN_ALLOW_THREADS
        if (job.inputs == 3)
            convert(job, 3);
        else
            convert(job, 4);
        Py_END_ALLOW_THREADS
    }
    give_back(views, COUNT);
    return fault ? NULL : Py_NewRef(Py_None);
}

static PyMethodDef methods[] = {
    {"apply", apply, METH_VARARGS, "apply(source, result, positions, grid): convert rows of pixels into result."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_kernel", .m_methods = methods};

PyMODINIT_FUNC PyInit__kernel(void)
{
    return PyModuleDef_Init(&definition);
}
