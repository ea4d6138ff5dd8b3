// For one level and one cell: how like the level its pixels are, and how far above it they lie.

#include "surrounds/levels.glsl"
#include "surrounds/picture.glsl"

out vec2 sums;

void main() {
    ivec2 tile = ivec2(gl_FragCoord.xy) / cells, cell = ivec2(gl_FragCoord.xy) - tile * cells;
    float level = float(tile.y * TILES + tile.x);
    sums = vec2(0.0);
    for (int tap = 0; tap < TAPS * TAPS; tap++) {
        ivec2 pixel = (cell * TAPS + ivec2(tap % TAPS, tap / TAPS)) * stride + stride / 2;
        float above = place_among_levels(luminance_at(within_picture(pixel))) - level;
        sums += (abs(above) < float(REACH) ? exp(-above * above) : 0.0) * vec2(1.0, above);
    }
    sums /= float(TAPS * TAPS);
}
