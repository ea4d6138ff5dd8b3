// Finished pixels from the CPU back end, shown as they are.

#include "placement.glsl"

uniform sampler2D canvas;

out vec4 fragment;

void main() {
    fragment = texelFetch(canvas, placed_pixel(), 0);
}
