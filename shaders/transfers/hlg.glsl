// ITU-R BT.2100's HLG, from light on its reference display of 1000 cd/m².

#include "numbers.glsl"

uniform float transfer_peak;  // cd/m² of the value 1

vec3 transferred(vec3 light) {
    vec3 display = max(light, 0.0) * (transfer_peak / 1000.0);
    float luminance = max(dot(display, vec3(0.2627, 0.6780, 0.0593)), 1e-30);
    vec3 scene = min(display * pow(luminance, 1.0 / 1.2 - 1.0), 1.0);
    vec3 upper = 0.17883277 * log(max(12.0 * scene, 1.0) - 0.28466892) + 0.55991073;
    return mix(upper, sqrt(3.0 * scene), lessThanEqual(scene, vec3(1.0 / 12.0)));
}
