// Display luminance from a LUT.

#include "luts/knots.glsl"

float display_luminance(float y, ivec2 pixel) {
    return from_knots(y);
}
