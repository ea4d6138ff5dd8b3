// A pixel's colour at its display luminance.
//
// SATURATION  whether the saturation is other than 1
// KEEP_HUE    whether a colour too bright to show is dimmed as a whole, or has its channels clipped
// SHOULDER    whether it rolls off and pales instead: see `Shoulder` in tonemapping/tone_map.py
// PRIMARIES   whether the display has others than Rec.709
// SHADOWS_OF_CODES  whether the shadows open in code values, whose squares stand for light

#include "light.glsl"

const float BRIGHTEST = 1e18;  // far beyond white, and far from overflow

uniform mat3 to_display;
uniform vec3 display_weights;  // of its channels, in luminance
uniform float saturation;
uniform float shoulder_width;
uniform vec3 shoulder_bleed;
uniform vec4 shadows;  // the lift, the reach, the toe and white

vec3 in_display_primaries(vec3 rgb) {
#if PRIMARIES
    return to_display * rgb;
#else
    return rgb;
#endif
}

// What `toned` gives, for a curve that maps RGB to RGB.
vec3 toned_from(vec3 rgb, out float ld) {
    ld = dot(rgb, LUMINANCE_WEIGHTS);
    return in_display_primaries(rgb) / max(ld, SMALLEST);
}

// C/Y, for y > 0. A colour with a negative channel moves toward its grey until none is.
vec3 chromaticity(vec3 rgb, float y) {
    float lift = max(-least(rgb), 0.0);
    float shrink = max(y, lift) > 1e30 ? 1e-10 : 1.0;  // Division is undefined beyond 2^126.
    return max(rgb * shrink + lift * shrink, 0.0) / (y * shrink + lift * shrink);
}

vec3 saturated(vec3 ratio) {
#if SATURATION
    vec3 at_zero = vec3(saturation == 0.0);
    return mix(at_zero, safe_pow(ratio, saturation), greaterThan(ratio, vec3(0.0)));
#else
    return ratio;
#endif
}

// See `Shadows` in tonemapping/tone_map.py.
float shadows_gain(vec3 colour) {
    float level = clamp(greatest(colour), 0.0, shadows.w) / shadows.w;
#if SHADOWS_OF_CODES
    level *= level;
#endif
    float dark = (1.0 - level) * shadows.y, spread = level + shadows.y;
    float gain = 1.0 + shadows.x * dark * dark * level / (spread * spread * (level + shadows.z));
#if SHADOWS_OF_CODES
    gain = sqrt(gain);
#endif
    return gain;
}

vec3 within_gamut(vec3 colour) {
#if SHOULDER
    float largest = max(greatest(colour), 1e-9);
    float width = shoulder_width * (1.0 - least(colour) / largest) + 1e-6;
    vec3 along = clamp(colour - 1.0 + width, 0.0, 2.0 * width);
    vec3 bent = min(colour, 1.0 + width) - along * along * (0.25 / width);
    float top = greatest(bent);
    return top - (top - bent) / (1.0 + (largest - top) * shoulder_bleed);
#elif KEEP_HUE
    return colour / max(greatest(colour), 1.0);
#else
    return min(colour, 1.0);
#endif
}
