/* Draws an indexed mesh with Mesa's llvmpipe as `facetty bench` draws it: lit, smooth, back faces
 * culled, one orbit at 20 degrees of elevation from three radii. Prints the median frame in ms.
 *
 * Usage: llvmpipe WIDTH HEIGHT < MESH
 * MESH is two u32 counts, a position and a normal for each vertex as six floats, and three u32
 * indices for each triangle. It is centred, with y up, and its radius is 1. With no triangles the
 * vertices are drawn as points, and the second three floats of each are its colour. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <GL/glext.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A frame of ten million points takes about a second, so their orbit has fewer. */
enum { MESH_FRAMES = 18, POINT_FRAMES = 5 };

static void fail(const char *why) {
    fprintf(stderr, "llvmpipe: %s\n", why);
    exit(1);
}

static double milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e3 + now.tv_nsec / 1e6;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void upload(GLenum target, size_t bytes) {
    void *data = malloc(bytes);
    GLuint buffer;
    if (bytes && (!data || fread(data, 1, bytes, stdin) != bytes)) fail("the mesh is cut short");
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, bytes, data, GL_STATIC_DRAW);
    free(data);
}

int main(int count, char **arguments) {
    uint32_t sizes[2];
    if (count != 3 || fread(sizes, sizeof sizes, 1, stdin) != 1) fail("usage: WIDTH HEIGHT < MESH");
    int width = atoi(arguments[1]), height = atoi(arguments[2]);
    uint32_t *pixels = calloc((size_t)width * height, 4);
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, width, height))
        fail("no context");
    if (!strstr((const char *)glGetString(GL_RENDERER), "llvmpipe")) fail("another renderer");

    upload(GL_ARRAY_BUFFER, (size_t)sizes[0] * 24);
    upload(GL_ELEMENT_ARRAY_BUFFER, (size_t)sizes[1] * 12);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(sizes[1] ? GL_NORMAL_ARRAY : GL_COLOR_ARRAY);
    glVertexPointer(3, GL_FLOAT, 24, (void *)0);
    glNormalPointer(GL_FLOAT, 24, (void *)12);
    glColorPointer(3, GL_FLOAT, 24, (void *)12);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
    if (sizes[1]) glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    double top = tan(20 * M_PI / 180), right = top * width / height;
    glMatrixMode(GL_PROJECTION);
    glFrustum(-right, right, -top, top, 1, 5);
    glMatrixMode(GL_MODELVIEW);

    double times[MESH_FRAMES];
    int frames = sizes[1] ? MESH_FRAMES : POINT_FRAMES, warm_up = sizes[1] ? 3 : 1;
    for (int frame = -warm_up; frame < frames; frame++) {
        double start = milliseconds();
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glLoadIdentity();
        glTranslated(0, 0, -3);
        glRotated(20, 1, 0, 0);
        glRotated(-30 - 360.0 * frame / frames, 0, 1, 0);
        if (sizes[1])
            glDrawElements(GL_TRIANGLES, sizes[1] * 3, GL_UNSIGNED_INT, 0);
        else
            glDrawArrays(GL_POINTS, 0, sizes[0]);
        glFinish();
        if (frame >= 0) times[frame] = milliseconds() - start;
    }
    size_t drawn = 0;
    for (size_t pixel = 0; pixel < (size_t)width * height; pixel++) drawn += pixels[pixel] != 0;
    if (drawn == 0) fail("nothing was drawn");
    qsort(times, frames, sizeof *times, ascending);
    printf("%f\n", times[frames / 2]);
    return 0;
}
