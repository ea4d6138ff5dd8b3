// Exact ray intersections. Each shape replaces `hit` if it is nearer, and reports a distance of
// zero to a ray that starts inside it.

const float PI = 3.14159265;
const float FAR = 1e4;

struct Ray { vec3 origin; vec3 direction; };
struct Hit { float distance; vec3 normal; int material; };

vec3 along(Ray ray, float distance) { return ray.origin + distance * ray.direction; }

// The distances at which a ray enters and leaves a box, and the face by which it enters.
vec2 box_span(Ray ray, vec3 low, vec3 high, out vec3 normal) {
    vec3 to_low = (low - ray.origin) * (1.0 / ray.direction);
    vec3 to_high = (high - ray.origin) * (1.0 / ray.direction);
    vec3 near = min(to_low, to_high), far = max(to_low, to_high);
    float enter = max(near.x, max(near.y, near.z));
    normal = -sign(ray.direction) * step(enter, near);
    return vec2(max(enter, 0.0), min(far.x, min(far.y, far.z)));
}

// Whether anything inside these bounds could be nearer than `hit`.
bool reaches(Ray ray, Hit hit, vec3 low, vec3 high) {
    vec3 normal;
    vec2 span = box_span(ray, low, high, normal);
    return span.x < min(span.y, hit.distance);
}

void box(Ray ray, inout Hit hit, vec3 low, vec3 high, int material) {
    vec3 normal;
    vec2 span = box_span(ray, low, high, normal);
    if (span.x < min(span.y, hit.distance)) hit = Hit(span.x, normal, material);
}

// The distances at which a line enters and leaves the unit sphere; in the wrong order if it misses.
vec2 sphere_span(vec3 origin, vec3 direction) {
    float scale = 1.0 / dot(direction, direction);
    float middle = -dot(origin, direction) * scale;
    vec3 nearest = origin + middle * direction;
    float square = (1.0 - dot(nearest, nearest)) * scale;
    return square > 0.0 ? middle + vec2(-1, 1) * sqrt(square) : vec2(FAR, -FAR);
}

// A sphere stretched to the half height `rise`.
void spheroid(Ray ray, inout Hit hit, vec3 centre, float radius, float rise, int material) {
    vec3 scale = 1.0 / vec3(radius, rise, radius);
    vec2 span = sphere_span((ray.origin - centre) * scale, ray.direction * scale);
    float enter = max(span.x, 0.0);
    if (enter < min(span.y, hit.distance))
        hit = Hit(enter, (along(ray, enter) - centre) * scale * scale, material);
}

void cylinder(Ray ray, inout Hit hit, vec3 base, float radius, float height, int material) {
    vec3 scale = vec3(1, 0, 1) / radius;
    vec2 side = sphere_span((ray.origin - base) * scale, ray.direction * scale);
    vec2 caps = (base.y + vec2(0, height) - ray.origin.y) * (1.0 / ray.direction.y);
    float enter = max(max(side.x, min(caps.x, caps.y)), 0.0);
    if (enter < min(min(side.y, max(caps.x, caps.y)), hit.distance)) {
        vec3 cap_normal = vec3(0, -ray.direction.y, 0);
        vec3 side_normal = (along(ray, enter) - base) * scale;
        hit = Hit(enter, enter == side.x ? side_normal : cap_normal, material);
    }
}

// A row of round-headed openings. `spring` is the height at which the curve starts.
struct Arches { int count; float radius; float sill; float spring; };

// Signed distance from the outline of an opening centred on x = 0.
float arch_outline(vec2 point, Arches arches) {
    float sides = length(vec2(point.x, max(point.y - arches.spring, 0.0))) - arches.radius;
    return max(sides, arches.sill - point.y);
}

// A wall along x, divided into equal bays with an opening through each.
void arcade(Ray ray, inout Hit hit, vec3 low, vec3 high, Arches arches, int face, int reveal) {
    vec3 normal;
    vec2 span = box_span(ray, low, high, normal);
    if (span.x >= min(span.y, hit.distance)) return;

    float bay = (high.x - low.x) / float(arches.count);
    vec2 entry = along(ray, span.x).xy, heading = ray.direction.xy;
    entry.x = mod(entry.x - low.x, bay) - 0.5 * bay;
    if (arch_outline(entry, arches) > 0.0) {
        hit = Hit(span.x, normal, face);
        return;
    }

    // The opening is convex, so the ray leaves it once: by a jamb, the vault or the sill.
    float depth = (sign(heading.x) * arches.radius - entry.x) / heading.x;
    normal = vec3(-heading.x, 0, 0);
    vec2 from_centre = entry - vec2(0, arches.spring);
    float scale = 1.0 / arches.radius;
    float to_vault = sphere_span(scale * vec3(from_centre, 0), scale * vec3(heading, 0)).y;
    if (to_vault > 0.0 && from_centre.y + to_vault * heading.y > 0.0) {
        depth = to_vault;
        normal = vec3(-from_centre - depth * heading, 0);
    }
    if (entry.y + depth * heading.y < arches.sill) {
        depth = (arches.sill - entry.y) / heading.y;
        normal = vec3(0, 1, 0);
    }
    if (span.x + depth < min(span.y, hit.distance)) hit = Hit(span.x + depth, normal, reveal);
}

// The same wall, along z.
void side_arcade(Ray ray, inout Hit hit, vec3 low, vec3 high, Arches arches, int face, int reveal) {
    hit.normal = hit.normal.zyx;
    arcade(Ray(ray.origin.zyx, ray.direction.zyx), hit, low.zyx, high.zyx, arches, face, reveal);
    hit.normal = hit.normal.zyx;
}
