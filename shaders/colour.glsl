// A pixel's colour at its display luminance.
//
// SATURATION  whether the saturation is other than 1
// KEEP_HUE    whether a colour too bright to show is dimmed as a whole, or has its channels clipped

#include "light.glsl"

uniform float saturation;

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

vec3 within_gamut(vec3 colour) {
#if KEEP_HUE
    return colour / max(greatest(colour), 1.0);
#else
    return min(colour, 1.0);
#endif
}
