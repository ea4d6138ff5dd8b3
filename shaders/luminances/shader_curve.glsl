// Display luminance from an operator's own formula.
//
// OPERATOR  the file that defines `float curve(float y)`, for y > 0

#include OPERATOR

float display_luminance(float y, ivec2 pixel) {
    return curve(y);
}
