// Each pixel's luminance, finite and not negative, for a local operator.

#include "light.glsl"

uniform float peak;  // stands in for infinity

out float luminance;

void main() {
    Light light = light_at(ivec2(gl_FragCoord.xy));
    luminance = light.infinite ? peak : max(light.y, 0.0);
}
