#include "kernels/cpu/tile_kernels.hpp"
#include "kernels/cpu/vector_tiler.hpp"

namespace erpmeter::cpu {
namespace {

struct Sse2 {
  using Batch = xsimd::batch<double, xsimd::sse2>;
  static constexpr int registers = 2;

  static Batch widen(const float* samples) {
    return _mm_cvtps_pd(_mm_castsi128_ps(_mm_loadu_si64(samples)));
  }
  static void narrow(Batch values, float* samples) {
    _mm_storeu_si64(samples, _mm_castps_si128(_mm_cvtpd_ps(values)));
  }
  static Batch round_to_float32(Batch values) { return _mm_cvtps_pd(_mm_cvtpd_ps(values)); }

  static Batch keep(Batch::batch_bool_type mask, Batch values) { return _mm_and_pd(mask, values); }
  static Batch increment(Batch::batch_bool_type mask, Batch values) {
    return _mm_castsi128_pd(_mm_sub_epi64(_mm_castpd_si128(values), _mm_castpd_si128(mask)));
  }

  static Batch gather(const double* source, Batch indices) {
    return _mm_setr_pd(source[_mm_cvttsd_si32(indices)],
                       source[_mm_cvttsd_si32(_mm_unpackhi_pd(indices, indices))]);
  }

  static void transpose(std::array<Batch, 2>& rows) {
    rows = {_mm_unpacklo_pd(rows[0], rows[1]), _mm_unpackhi_pd(rows[0], rows[1])};
  }
};

}  // namespace

constinit const Kernels sse2_kernels = TileKernels<VectorTiler<Sse2>>::entry_points("sse2");

}  // namespace erpmeter::cpu
