#include "kernels/cpu/tile_kernels.hpp"
#include "kernels/cpu/vector_tiler.hpp"

namespace erpmeter::cpu {
namespace {

struct Avx2 {
  using Batch = xsimd::batch<double, xsimd::avx2>;
  static constexpr int registers = 2;

  static Batch widen(const float* samples) { return _mm256_cvtps_pd(_mm_loadu_ps(samples)); }
  static void narrow(Batch values, float* samples) {
    _mm_storeu_ps(samples, _mm256_cvtpd_ps(values));
  }
  static Batch round_to_float32(Batch values) { return _mm256_cvtps_pd(_mm256_cvtpd_ps(values)); }

  static Batch keep(Batch::batch_bool_type mask, Batch values) {
    return _mm256_and_pd(mask, values);
  }
  static Batch increment(Batch::batch_bool_type mask, Batch values) {
    return _mm256_castsi256_pd(
        _mm256_sub_epi64(_mm256_castpd_si256(values), _mm256_castpd_si256(mask)));
  }

  // Plain loads, because the gather instruction is slow on older AMD and on patched Intel CPUs.
  static Batch gather(const double* source, Batch indices) {
    const __m128i whole = _mm256_cvttpd_epi32(indices);
    return _mm256_setr_pd(source[_mm_cvtsi128_si32(whole)], source[_mm_extract_epi32(whole, 1)],
                          source[_mm_extract_epi32(whole, 2)], source[_mm_extract_epi32(whole, 3)]);
  }

  static void transpose(std::array<Batch, 4>& rows) {
    constexpr int low_halves = 0x20;
    constexpr int high_halves = 0x31;
    const __m256d even_top = _mm256_unpacklo_pd(rows[0], rows[1]);
    const __m256d odd_top = _mm256_unpackhi_pd(rows[0], rows[1]);
    const __m256d even_bottom = _mm256_unpacklo_pd(rows[2], rows[3]);
    const __m256d odd_bottom = _mm256_unpackhi_pd(rows[2], rows[3]);
    rows[0] = _mm256_permute2f128_pd(even_top, even_bottom, low_halves);
    rows[1] = _mm256_permute2f128_pd(odd_top, odd_bottom, low_halves);
    rows[2] = _mm256_permute2f128_pd(even_top, even_bottom, high_halves);
    rows[3] = _mm256_permute2f128_pd(odd_top, odd_bottom, high_halves);
  }
};

}  // namespace

constinit const Kernels avx2_kernels = TileKernels<VectorTiler<Avx2>>::entry_points("avx2");

}  // namespace erpmeter::cpu
