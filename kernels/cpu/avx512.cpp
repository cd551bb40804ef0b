#include "kernels/cpu/tile_kernels.hpp"
#include "kernels/cpu/vector_tiler.hpp"

namespace erpmeter::cpu {
namespace {

template <int registers_per_lane>
struct Avx512 {
  using Batch = xsimd::batch<double, xsimd::avx512f>;
  static constexpr int registers = registers_per_lane;

  static Batch widen(const float* samples) { return _mm512_cvtps_pd(_mm256_loadu_ps(samples)); }
  static void narrow(Batch values, float* samples) {
    _mm256_storeu_ps(samples, _mm512_cvtpd_ps(values));
  }
  static Batch round_to_float32(Batch values) { return _mm512_cvtps_pd(_mm512_cvtpd_ps(values)); }

  static Batch keep(Batch::batch_bool_type mask, Batch values) {
    return _mm512_maskz_mov_pd(mask, values);
  }
  static Batch increment(Batch::batch_bool_type mask, Batch values) {
    return _mm512_castsi512_pd(_mm512_mask_add_epi64(
        _mm512_castpd_si512(values), mask, _mm512_castpd_si512(values), _mm512_set1_epi64(1)));
  }

  // Plain loads, which on Zen 5 are faster than the gather instruction.
  static Batch gather(const double* source, Batch indices) {
    const auto whole = reinterpret_cast<__v8si>(_mm512_cvttpd_epi32(indices));
    return _mm512_setr_pd(source[whole[0]], source[whole[1]], source[whole[2]], source[whole[3]],
                          source[whole[4]], source[whole[5]], source[whole[6]], source[whole[7]]);
  }

  // Three rounds, which exchange single doubles, then pairs twice.
  [[gnu::always_inline]] static void transpose(std::array<Batch, 8>& rows) {
    constexpr int even_pairs = 0x88;
    constexpr int odd_pairs = 0xdd;
    std::array<Batch, 8> mixed;
    for (int i = 0; i < 8; i += 2) {
      mixed[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
      mixed[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    for (const int i : {0, 1, 4, 5}) {
      rows[i] = _mm512_shuffle_f64x2(mixed[i], mixed[i + 2], even_pairs);
      rows[i + 2] = _mm512_shuffle_f64x2(mixed[i], mixed[i + 2], odd_pairs);
    }
    for (int i = 0; i < 4; ++i) {
      mixed[i] = _mm512_shuffle_f64x2(rows[i], rows[i + 4], even_pairs);
      mixed[i + 4] = _mm512_shuffle_f64x2(rows[i], rows[i + 4], odd_pairs);
    }
    for (int i = 0; i < 8; ++i) rows[i].data = mixed[i].data;
  }
};

using Wide = TileKernels<VectorTiler<Avx512<2>>>;
using Narrow = TileKernels<VectorTiler<Avx512<1>>>;

// Two registers hide the latency of arithmetic. But without upsampling it is memory that counts,
// and only narrow tiles leave room in L1 for the next one.
void measure(const lanes::Plan& plan, const lanes::Waveforms& waveforms, std::size_t first,
             std::size_t end, const lanes::Results& results, double* scratch) {
  (plan.upsamples ? Wide::measure : Narrow::measure)(plan, waveforms, first, end, results, scratch);
}

}  // namespace

constinit const Kernels avx512_kernels = [] {
  Kernels kernels = Wide::entry_points("avx512");
  kernels.measure = measure;
  return kernels;
}();

}  // namespace erpmeter::cpu
