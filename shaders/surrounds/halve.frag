// The next level of a Gaussian pyramid. Each pixel lies on an even one of the level before.

#include "surrounds/picture.glsl"

out float mean;

void main() {
    const float WEIGHTS[5] = float[](0.05, 0.25, 0.4, 0.25, 0.05);
    ivec2 corner = 2 * ivec2(gl_FragCoord.xy) - 2;
    mean = 0.0;
    for (int j = 0; j < 5; j++) {
        for (int i = 0; i < 5; i++) {
            float y = luminance_at(within_picture(corner + ivec2(i, j)));
            mean += WEIGHTS[i] * WEIGHTS[j] * min(y, BRIGHTEST_SUMMED);
        }
    }
}
