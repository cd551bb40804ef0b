#include "report/page/overview_blocks.hpp"

#include "report/page/base64.hpp"
#include "report/page/page_file.hpp"
#include "report/page/page_maps.hpp"

namespace erpmeter::report {
namespace {

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

// Some values at each channel of a head.
using HeadValues = std::vector<double>;

template <class ValueAt>
HeadValues on_head(const PageHead& head, ValueAt value_at) {
  HeadValues values(head.columns.size());
  std::ranges::transform(head.columns, values.begin(), value_at);
  return values;
}

// The samples that are nearest to round times, about so many.
std::vector<std::size_t> frames_in(const std::vector<double>& times, double count) {
  const Extent epoch{times.front(), times.back()};
  const double half_sample = epoch.size() / static_cast<double>(times.size() - 1) / 2;
  std::vector<std::size_t> frames;
  for (const double time : multiples_in(epoch, round_step(epoch.size() / count))) {
    const std::size_t sample =
        std::lower_bound(times.begin(), times.end() - 1, time - half_sample) - times.begin();
    if (frames.empty() || frames.back() != sample) frames.push_back(sample);
  }
  return frames;
}

class OverviewWriter {
 public:
  OverviewWriter(const Plan& plan, const Review& review, const PageNotes& notes)
      : plan_(plan), review_(review), maps_(review, notes.channels) {}

  // Tests and scores come first, in case the page has no room for all maps.
  void write(io::OutputFile& file, const std::vector<OverviewPart>& parts,
             const Findings* findings) {
    Json json{{"tests", describe_tests(findings)},
              {"scores", Json(plan_.requests.size(), nullptr)}};
    std::vector<Scene> scenes;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const std::vector<std::size_t>& requests = review_.parts()[part].requests;
      for (std::size_t place = 0; place < requests.size(); ++place) {
        const Scene own{&parts[part], place, plan_.requests[requests[place]].measure.baseline};
        const auto scene = std::ranges::find_if(scenes, [&](const Scene& other) {
          return other.part == own.part && other.baseline == own.baseline;
        });
        json["scores"][requests[place]] = {{"scene", scene - scenes.begin()},
                                           {"maps", describe_scores(own, requests[place])}};
        if (scene == scenes.end()) scenes.push_back(own);
      }
    }
    double waves = 0;
    for (const Scene& scene : scenes) waves += static_cast<double>(scene.part->waves.size());
    const double frames = std::clamp(most_frames / std::max(waves, 1.0), 10.0, 100.0);
    json["scenes"] = list_of(scenes, [&](const Scene& scene) { return describe(scene, frames); });
    json.update(maps_.describe());

    write_block(file, "overview-contents", script_json(json));
    write_block(file, "overview-data", wave_lines_);
    write_block(file, "maps-data", maps_.lines());
  }

 private:
  static constexpr double most_frames = 1000;

  // The waves of one part, less one baseline.
  struct Scene {
    const OverviewPart* part;
    std::size_t place;  // among the part's requests, of one that has this baseline
    Baseline baseline;

    [[nodiscard]] std::size_t place_of(std::size_t column) const {
      return place * part->channels.size() + column;
    }
  };

  // The bins share a scale, and so do the differences. There are some maps for each wave.
  Json describe_maps(const OverviewPart& part, const PageHead& head, bool bins_have_sign,
                     const std::vector<std::vector<HeadValues>>& maps) {
    std::map<bool, Extent> extents;
    for (std::size_t i = 0; i < maps.size(); ++i) {
      Extent& extent = extents[part.waves[i].is_difference];
      for (const HeadValues& values : maps[i]) {
        for (const double value : values) extent.take_in(value);
      }
    }
    // Only what is subtracted after it was scored gains a sign.
    const bool subtracts_scores = extents.size() == 2;
    std::map<bool, std::size_t> scales;
    for (const auto& [is_difference, extent] : extents)
      scales[is_difference] =
          maps_.add_scale(extent, bins_have_sign || (is_difference && subtracts_scores));

    Json all = Json::array();
    for (std::size_t i = 0; i < maps.size(); ++i) {
      const std::size_t scale = scales[part.waves[i].is_difference];
      all.push_back({{"scale", scale}, {"lines", list_of(maps[i], [&](const HeadValues& values) {
                                          return or_null(maps_.add_surface(head, scale, values));
                                        })}});
    }
    return all;
  }

  Json describe_scores(const Scene& scene, std::size_t request) {
    const PageHead* head = maps_.head_of(scene.part->channels);
    if (head == nullptr) return Json::array();
    std::vector<std::vector<HeadValues>> maps;
    for (const OverviewWave& wave : scene.part->waves)
      maps.push_back(
          {on_head(*head, [&](auto column) { return wave.scores[scene.place_of(column)]; })});
    Json all = describe_maps(*scene.part, *head, has_sign(plan_.requests[request].measure), maps);
    for (std::size_t i = 0; i < maps.size(); ++i) all[i]["values"] = maps[i].front();
    return all;
  }

  Json describe(const Scene& scene, double frame_count) {
    const OverviewPart& part = *scene.part;
    const std::vector<double>& times = review_.axes()[part.axis].times_ms;
    const PageHead* head = maps_.head_of(part.channels);
    const std::vector<std::size_t> frames = frames_in(times, frame_count);
    Json waves = Json::array();
    std::vector<std::vector<HeadValues>> films;
    for (const OverviewWave& wave : part.waves) {
      std::vector<float> samples(wave.samples.size());
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = narrowed(wave.samples[i] - wave.levels[scene.place_of(i / times.size())]);
      wave_lines_ += base64(samples) + '\n';
      waves.push_back({{"bin", or_null(wave.bin)},
                       {"group", wave.group ? Json(shown(*wave.group)) : Json()},
                       {"name", shown(wave.name)},
                       {"isDifference", wave.is_difference},
                       {"sources", wave.sources},
                       {"line", wave_count_++}});
      if (head == nullptr) continue;
      std::vector<HeadValues>& film = films.emplace_back();
      for (const std::size_t frame : frames)
        film.push_back(
            on_head(*head, [&](auto column) { return samples[column * times.size() + frame]; }));
    }
    return {{"axis", part.axis},
            {"channels", part.channels},
            {"waves", waves},
            {"lacksBins", part.lacks_bins},
            {"lacksSources", part.lacks_sources},
            {"head", head == nullptr ? Json() : Json(head->number)},
            {"frames", frames},
            {"films", head == nullptr ? Json::array() : describe_maps(part, *head, true, films)}};
  }

  // A map for each set of tests that differ only in their channel.
  Json describe_tests(const Findings* findings) {
    std::map<std::array<std::size_t, 3>, std::map<std::size_t, std::size_t>> rows_by_column;
    const std::size_t rows =
        findings == nullptr ? 0 : std::min(findings->rows.size(), most_findings);
    for (std::size_t row = 0; row < rows; ++row) {
      const Finding& finding = findings->rows[row];
      const engine::Topic& topic = finding.topic;
      if (finding.file < 0 && topic.channel.number != 0)
        rows_by_column[{topic.request, topic.bins_place, finding.effect}][topic.channel_place] =
            row;
    }
    Json all = Json::array();
    for (const auto& family : rows_by_column) {
      if (Json map = describe_test(*findings, family.second); !map.is_null()) all.push_back(map);
    }
    return all;
  }

  Json describe_test(const Findings& findings, const std::map<std::size_t, std::size_t>& rows) {
    const std::size_t first = rows.begin()->second;
    const engine::Topic& topic = findings.rows[first].topic;
    const auto part = std::ranges::find_if(review_.parts(), [&](const ReviewedPart& one) {
      return std::ranges::count(one.requests, topic.request) > 0;
    });
    const std::vector<int>& channels = part->sheets.front().channels;
    const PageHead* head = maps_.head_of(channels);
    if (head == nullptr || rows.size() < std::max<std::size_t>(channels.size(), 2)) return {};

    const bool is_f = findings.results.find("F") != nullptr;
    const HeadValues values = on_head(*head, [&](std::size_t column) {
      return is_f ? findings.number("F", rows.at(column)) : findings.rows[rows.at(column)].observed;
    });
    Extent extent;
    for (const double value : values) extent.take_in(value);
    const bool compares = topic.bin_numbers.size() > 1 || !findings.text("groups", first).empty();
    const std::size_t scale = maps_.add_scale(
        extent, !is_f && (compares || has_sign(plan_.requests[topic.request].measure)));
    const bool is_r = findings.text("test", first) == "correlation";
    return {{"head", head->number},
            {"scale", scale},
            {"lines", Json::array({or_null(maps_.add_surface(*head, scale, values))})},
            {"values", values},
            {"statistic", is_f   ? "F"
                          : is_r ? "r"
                                 : ""},
            {"findings", list_of(head->columns, [&](auto column) { return rows.at(column); })}};
  }

  const Plan& plan_;
  const Review& review_;
  PageMaps maps_;
  std::string wave_lines_;  // for each wave, float32 as [channel][sample]
  std::size_t wave_count_ = 0;
};

}  // namespace

void write_overview(io::OutputFile& file, const Plan& plan, const Review& review,
                    const Overview& overview, const PageNotes& notes) {
  OverviewWriter(plan, review, notes).write(file, overview.parts(review), notes.findings);
}

}  // namespace erpmeter::report
