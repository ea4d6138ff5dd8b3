// One sample of every pixel: a camera ray and its mirror reflections.

uniform vec3 eye;
uniform mat3 pixel_to_ray;  // (column, row, 1) to a direction
uniform vec2 jitter;        // pixels
uniform vec3 spread;        // see sun_light
out vec4 colour;

const int SURFACES = 3;
const vec3 FROSTED_GLOW = vec3(56, 50, 44);  // the daylight behind the stained glass

// The lit lantern: its holes glow, and most of all in front of the bulb.
vec3 lantern_glow(vec3 normal, vec3 direction) {
    float facing = max(-dot(normal, direction), 0.0);
    float glow = 40.0 + 300.0 * pow(facing, 4.0) + 2500.0 * pow(facing, 24.0);
    return lamp * LAMP_COLOUR * (0.8 + glow * piercing(normal, 0.02));
}

vec3 radiance(Ray ray) {
    vec3 total = vec3(0), weight = vec3(1);
    for (int bounce = 0; bounce < SURFACES; bounce++) {
        Hit hit = trace(ray, FAR);
        vec3 glass = transmission(ray, hit.distance);
        if (glass != vec3(1)) return total + weight * glass * FROSTED_GLOW;
        if (hit.material == SKY) return total + weight * backdrop(ray.direction);

        vec3 point = along(ray, hit.distance);
        Surface surface = surface_at(point, hit);
        total += weight * surface.albedo * light_at(point, surface.normal, spread);
        if (hit.material == LANTERN) total += weight * lantern_glow(surface.normal, ray.direction);
        if (surface.mirror.r == 0.0) break;

        float grazing = clamp(1.0 + dot(surface.normal, ray.direction), 0.0, 1.0);
        weight *= mix(surface.mirror, vec3(1), pow(grazing, 5.0));  // Schlick's Fresnel term
        ray = Ray(point + CLEARANCE * surface.normal, reflect(ray.direction, surface.normal));
    }
    return total;
}

void main() {
    vec3 direction = normalize(pixel_to_ray * vec3(gl_FragCoord.xy + jitter, 1));
    colour = vec4(radiance(Ray(eye, direction)), 1);
}
