// Statistics of the lit pixels: each fragment covers one block of the frame. Every pixel is read.

#include "light.glsl"

uniform ivec2 frame_size;
uniform ivec2 blocks;  // across and down
uniform float darkest_lit;

layout(location = 0) out vec4 sums;    // count, Σ log2 Y, ½ Σ Y over the block's area, 0
layout(location = 1) out vec4 values;  // least, most, any one for the histogram, 0

ivec2 block_start(ivec2 block) {
    return (block * frame_size + blocks - 1) / blocks;
}

void main() {
    const float LARGEST = 3.4e38;
    ivec2 block = ivec2(gl_FragCoord.xy);
    ivec2 start = block_start(block), end = block_start(block + 1);
    ivec2 size = end - start;
    float share = 0.5 / float(max(size.x * size.y, 1));  // so that the sum cannot overflow

    sums = vec4(0.0);
    values = vec4(LARGEST, 0.0, 0.0, 0.0);
    for (int row = start.y; row < end.y; row++) {
        for (int column = start.x; column < end.x; column++) {
            Light light = light_at(ivec2(column, row));
            float y = light.y;
            if (!light.infinite && y >= darkest_lit) {
                sums.xyz += vec3(1.0, log2(y), share * y);
                values.xyz = vec3(min(values.x, y), max(values.y, y), y);
            }
        }
    }
}
