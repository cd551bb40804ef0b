// The product's in-memory workloads, and the limits that they are held against, behind a C
// interface.
#include <libdeflate.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>

#include "engine/request/request_groups.hpp"
#include "engine/speed/workloads.hpp"
#include "erpmeter/erpmeter.hpp"

#define EXPORTED extern "C" __attribute__((visibility("default")))

namespace {

using namespace erpmeter;

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// As [measure][channel][draw].
engine::DrawObserver keeping_in(double* statistics) {
  return {[=](std::uint64_t first, std::size_t count, std::uint64_t total,
              std::span<const double> batch) {
    for (std::size_t cell = 0; cell < batch.size() / count; ++cell)
      std::copy_n(batch.data() + cell * count, count, statistics + cell * total + first);
  }};
}

// A file of the benchmark is a 128-byte header, an 8-byte tag and one zlib stream.
bool inflate_file(const std::filesystem::path& path) {
  constexpr std::size_t stream_offset = 136;
  constexpr std::size_t room = std::size_t{16} << 20;
  thread_local Buffer<char> stored(room);
  thread_local Buffer<char> inflated(room);
  thread_local const std::unique_ptr<libdeflate_decompressor,
                                     decltype(&libdeflate_free_decompressor)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  const auto size = static_cast<std::size_t>(
      std::ifstream(path, std::ios::binary).read(stored.data(), room).gcount());
  std::size_t produced = 0;
  return size > stream_offset &&
         libdeflate_zlib_decompress(decompressor.get(), stored.data() + stream_offset,
                                    size - stream_offset, inflated.data(), room,
                                    &produced) == LIBDEFLATE_SUCCESS;
}

}  // namespace

// What every in-memory workload is given. native.py has its twin.
struct Job {
  const double* tensor;  // [file][bin][channel][sample]
  engine::Tensor::Shape shape;
  const double* times_ms;
  const char* plan_file;
  const char* backend;
  int interp;
  int threads;

  [[nodiscard]] engine::Workload workload() const {
    return {tensor,
            shape,
            TimeAxis::from_times({times_ms, shape.samples}),
            engine::measures_of(read_plan(plan_file, {{"interp", std::to_string(interp)}})),
            {.backend = backend, .threads = threads}};
  }
};

// Each of these returns the seconds that its work took, without copying the scores to `values`.

EXPORTED double time_measure(const Job* job, double* values) {
  const engine::Workload work = job->workload();
  Scores scores;
  const double seconds = seconds_for([&] {
    scores = measure(std::span(work.tensor, work.waveforms() * work.shape.samples), work.axis,
                     work.measures, work.execution);
  });
  std::ranges::copy(scores.values, values);
  return seconds;
}

EXPORTED double time_jackknife(const Job* job, double* values) {
  const engine::Workload work = job->workload();
  Scores scores;
  const double seconds = seconds_for([&] { scores = work.jackknife(); });
  std::ranges::copy(scores.values, values);
  return seconds;
}

// The statistics are [measure][channel][draw], and the weights [draw][file].
EXPORTED double time_draws(const Job* job, bool permutes, std::size_t draws, double* statistics,
                           double* weights) {
  const engine::Workload work = job->workload();
  engine::Resampling resampling;
  const double seconds = seconds_for([&] {
    resampling = permutes ? work.permute(draws, keeping_in(statistics))
                          : work.bootstrap(draws, keeping_in(statistics));
  });
  for (std::size_t draw = 0; draw < draws; ++draw)
    lanes::draw_weights(resampling.draws(draws, engine::workload_seed), draw,
                        {weights + draw * work.shape.files});
  return seconds;
}

EXPORTED double time_plain_read(const double* values, std::size_t count, int threads,
                                std::uint64_t* checksum) {
  const engine::Executor executor({.threads = threads});
  return seconds_for([&] { *checksum = engine::plain_read(executor, {values, count}); });
}

// Negative if a file fails.
EXPORTED double time_inflating(const char* folder, int threads) {
  const std::vector<std::filesystem::path> files = find_erpsets({{folder}});
  std::atomic<bool> has_failed = false;
  const double seconds = seconds_for([&] {
    tbb::task_arena(threads).execute([&] {
      tbb::parallel_for(std::size_t{0}, files.size(), [&](std::size_t i) {
        if (!inflate_file(files[i])) has_failed = true;
      });
    });
  });
  return has_failed ? -1 : seconds;
}
