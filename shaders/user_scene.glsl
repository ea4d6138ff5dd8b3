// The scene, as a user's shader is given it.

uniform float scene_average, scene_mean, scene_minimum, scene_peak, scene_nits;
uniform float scene_stops[101];  // log2 Y at each percentile

float scene_quantile(float fraction) {
    float at = clamp(fraction, 0.0, 1.0) * 100.0;
    int below = min(int(at), 99);
    return exp2(mix(scene_stops[below], scene_stops[below + 1], at - float(below)));
}
