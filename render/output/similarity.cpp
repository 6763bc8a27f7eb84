#include "render/output/similarity.hpp"

namespace decant {
namespace {

double luma_at(const Image& image, ivec2 pixel) {
    pixel = clamp(pixel, ivec2(0), image.size - 1);
    return dot(dvec3(image.pixels[static_cast<size_t>(pixel.y) * image.size.x + pixel.x]), dvec3(0.299, 0.587, 0.114));
}

/// Eq. 13, with the paper's constants and Gaussian window.
double similarity_at(const Image& first, const Image& second, ivec2 pixel) {
    constexpr int reach = 5;
    constexpr double deviation = 1.5;
    const double c1 = squared(0.01 * 255);
    const double c2 = squared(0.03 * 255);
    double weights = 0;
    glm::dvec2 means(0);
    double squares = 0;
    double products = 0;
    for (int y = -reach; y <= reach; ++y) {
        for (int x = -reach; x <= reach; ++x) {
            const double weight = std::exp(-(x * x + y * y) / (2 * squared(deviation)));
            const glm::dvec2 lumas(luma_at(first, pixel + ivec2(x, y)), luma_at(second, pixel + ivec2(x, y)));
            weights += weight;
            means += weight * lumas;
            squares += weight * dot(lumas, lumas);
            products += weight * lumas.x * lumas.y;
        }
    }
    means /= weights;
    const double variances = squares / weights - dot(means, means);
    const double covariance = products / weights - means.x * means.y;
    return (2 * means.x * means.y + c1) * (2 * covariance + c2) / ((dot(means, means) + c1) * (variances + c2));
}

}  // namespace

double structural_similarity(const Image& first, const Image& second, ivec2 low, ivec2 high) {
    double sum = 0;
    for (int y = low.y; y < high.y; ++y) {
        for (int x = low.x; x < high.x; ++x) sum += similarity_at(first, second, {x, y});
    }
    return sum / (high.x - low.x) / (high.y - low.y);
}

}  // namespace decant
