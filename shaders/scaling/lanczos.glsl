// The sharp filter's arithmetic: the twin of renderers/cpu/sharp.py, which explains it.

const int LOBES = 3;
const float PEAK_SHARE = 0.5;

// sinc(x) · sinc(x / 3), up to ±3. A series, since a GPU's sin() is too rough near 0.
float lanczos(float x) {
    float u = x * x / 9.0;
    float rest = 0.1668084 + u * (-0.0239422 + u * (0.0021966 - u * 0.0001306));
    float window = (1.0 - u) * (1.0 + u * (-0.6449341 + u * rest));
    return window * window * (1.0 - 13.1594725 * u * window * window);  // by sin 3θ; 4π²/3
}

// The value at `phase` of the way from the third of six pixels to the fourth.
vec3 enlarged(vec3 pixels[2 * LOBES], float phase, float boost) {
    float weights[2 * LOBES];
    for (int tap = 0; tap < 2 * LOBES; tap++) {
        weights[tap] = lanczos(float(tap + 1 - LOBES) - phase);
    }
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < 2 * LOBES; tap++) {
        float beside = weights[max(tap - 1, 0)] + weights[min(tap + 1, 2 * LOBES - 1)];
        sum += (weights[tap] + boost * (2.0 * weights[tap] - beside)) * vec4(pixels[tap], 1.0);
    }
    vec3 before = pixels[2] - pixels[1], after = pixels[3] - pixels[4];
    vec3 low = min(pixels[2], pixels[3]) + PEAK_SHARE * min(max(before, after), 0.0);
    vec3 high = max(pixels[2], pixels[3]) + PEAK_SHARE * max(min(before, after), 0.0);
    return clamp(sum.rgb / sum.a, low, high);
}
