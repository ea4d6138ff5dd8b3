// An OpenColorIO view, by the GLSL that the library wrote for it.
//
// MANAGED  the text that defines `vec4 managed_view(vec4 colour)`

#include "light.glsl"
#include MANAGED

uniform float view_gain;

vec3 toned(Light light, ivec2 pixel, out float ld) {
    vec3 codes = managed_view(vec4(clamp(light.rgb * view_gain, -1e9, 1e9), 1.0)).rgb;
    codes = clamp(mix(codes, vec3(0.0), is_nan(codes)), 0.0, 1.0);
    ld = dot(codes, LUMINANCE_WEIGHTS);
    return codes / max(ld, SMALLEST);
}
