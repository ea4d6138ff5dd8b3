// Stops above and below a middle luminance as colours, with marks on pixels that need a look.

#include "light.glsl"

uniform sampler2D ramp;   // one row of colours, evenly spaced in stops
uniform vec2 ramp_stops;  // log2 Y of its first colour and of its last
uniform vec3 nan_mark, infinity_mark, negative_mark, clipped_mark;
uniform int own_floats;   // 1 if a negative value is the file's, and no colour out of gamut

vec3 ramp_colour(float y) {
    float stops = log2(max(y, SMALLEST));
    float along = clamp((stops - ramp_stops.x) / (ramp_stops.y - ramp_stops.x), 0.0, 1.0);
    float colours = float(textureSize(ramp, 0).x);
    return textureLod(ramp, vec2((0.5 + along * (colours - 1.0)) / colours, 0.5), 0.0).rgb;
}

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    const float CLIPPED = 1.001;  // Rounding must not mark a white that just fits.
    vec3 raw = stored(pixel);
    if (any(is_nan(raw))) return nan_mark;
    if (light.infinite || !all(is_finite(raw))) return infinity_mark;
    if (own_floats == 1 && least(raw) < 0.0) return negative_mark;
    if (greatest(colour) > CLIPPED) return clipped_mark;
    return ramp_colour(light.y);
}
