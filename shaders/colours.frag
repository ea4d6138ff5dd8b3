// Each pixel's linear Rec.709, finite, for a local operator that maps colours.

#include "light.glsl"

uniform float peak;  // stands in for infinity

out vec4 colour;

void main() {
    Light light = light_at(ivec2(gl_FragCoord.xy));
    colour = vec4(light.infinite ? vec3(peak) : light.rgb, 1.0);
}
