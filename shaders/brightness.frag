// The brightness of one pixel in each block, for a frame's local histograms.

#include "brightness.glsl"

uniform ivec2 block;  // pixels, across and down

out float brightness;

void main() {
    Light light = light_at(ivec2(gl_FragCoord.xy) * block + block / 2);
    brightness = light.infinite || light.y <= 0.0 ? 0.0 : brightness_of(light);
}
