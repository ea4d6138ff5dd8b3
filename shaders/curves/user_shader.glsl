// A user's own operator, from RGB to RGB.
//
// USER      their text, which defines `vec3 own0tonemap(vec3 rgb)`
// TRIAL     whether it returns its faults instead: see renderers/shader_trial.py
// HEADROOM  whether the display is HDR: see tonemapping/headroom.py

#include "colour.glsl"
#include "user_scene.glsl"

uniform vec2 user_gains;  // before the operator, and after it

#if TRIAL
uniform ivec3 trial_numbers;  // the most turns, the number before the first line, and its scale
int turns_taken = 0;
int endless_line = 0;

bool is_endless(int line) {
    if (++turns_taken == trial_numbers.x) endless_line = line - trial_numbers.y;
    return turns_taken >= trial_numbers.x;
}
#endif

#if HEADROOM
uniform vec2 headroom;        // the knee and the ceiling
uniform vec4 look_transfer;   // its power, offset, start and slope

vec3 with_headroom(vec3 display) {
    vec3 within = min(display, 1.0);
    vec3 codes = (1.0 + look_transfer.y) * safe_pow(within, look_transfer.x) - look_transfer.y;
    codes = mix(codes, look_transfer.w * within, lessThanEqual(within, vec3(look_transfer.z)));
    vec3 seen = safe_pow((codes + 0.055) / 1.055, 2.4);
    display += mix(seen, codes / 12.92, lessThanEqual(codes, vec3(0.04045))) - within;

    float knee = headroom.x, ceiling = headroom.y;
    vec3 above = clamp(display, knee, 1.0) - knee;
    vec3 squeeze = 1.0 - above * (1.0 / (1.0 - knee) - 1.0 / (ceiling - knee));
    return (min(display, knee) + above / squeeze) * max(display, 1.0) / ceiling;
}
#endif

#include USER

vec3 toned(Light light, ivec2 pixel, out float ld) {
    vec3 rgb = own0tonemap(clamp(light.rgb * user_gains.x, 0.0, 1e37));
#if TRIAL
    rgb = vec3(any(is_nan(rgb)), endless_line != 0, float(endless_line) / float(trial_numbers.z));
#else
    rgb = clamp(mix(rgb, vec3(0.0), is_nan(rgb)) * user_gains.y, 0.0, 1e9);
#endif
#if HEADROOM
    rgb = with_headroom(rgb);
#endif
    return toned_from(rgb, ld);
}
