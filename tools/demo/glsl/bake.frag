// One bounce of light for every probe. A row of the target is a row of probes along x.

uniform int ray_count;
layout(location = 0) out vec4 faces[6];

// Directions spread evenly over the sphere, on a Fibonacci spiral.
vec3 spiral(int index, float turn) {
    float y = 1.0 - (2.0 * float(index) + 1.0) / float(ray_count);
    float angle = 2.399963 * float(index) + turn, radius = sqrt(1.0 - y * y);
    return vec3(radius * cos(angle), y, radius * sin(angle));
}

vec3 incoming(Ray ray) {
    Hit hit = trace(ray, FAR);
    vec3 filtered = transmission(ray, hit.distance);
    if (hit.material == SKY) return filtered * daylight * SKY_FILL * clear_sky(ray.direction);
    vec3 point = along(ray, hit.distance);
    Surface surface = surface_at(point, hit);
    return filtered * (surface.albedo + 0.5 * surface.mirror)
        * light_at(point, surface.normal, vec3(0));
}

void main() {
    float layer = floor(gl_FragCoord.y / probe_counts.y);
    vec3 cell = vec3(gl_FragCoord.x, gl_FragCoord.y - layer * probe_counts.y, layer + 0.5);
    vec3 origin = probe_corner + probe_spacing * cell;
    for (int face = 0; face < 6; face++) faces[face] = vec4(0);
    if (trace(Ray(origin, SUN), FAR).distance == 0.0) return;

    // Each row turns the spiral by its own angle, so that its errors blur away.
    float turn = 2.0 * PI * hash(floor(cell.yz));
    mat3 forward = mat3(0), backward = mat3(0);
    for (int index = 0; index < ray_count; index++) {
        vec3 direction = spiral(index, turn);
        vec3 light = incoming(Ray(origin, direction)) * 4.0 / float(ray_count);
        forward += outerProduct(light, max(direction, 0.0));
        backward += outerProduct(light, max(-direction, 0.0));
    }
    for (int axis = 0; axis < 3; axis++) {
        faces[axis] = vec4(forward[axis], 1);
        faces[axis + 3] = vec4(backward[axis], 1);
    }
}
