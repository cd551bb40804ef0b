// What the steps rejected, deleted and removed, for those who check a person's data.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/continuous/signal/signal.hpp"
#include "engine/data/matrix.hpp"
#include "engine/request/steps.hpp"

namespace erpmeter::engine {

struct TestAudit {
  // An epoch's worst channel, before any low-pass.
  struct Example {
    std::size_t epoch;
    std::string channel;
    Segment stretch;
    std::vector<float> samples;
  };

  std::string label;
  DetectArtifacts step;
  Segment period{};
  double limit = 0;
  // Of each epoch's worst channel. It is above the limit exactly if the epoch failed.
  std::vector<float> scores{};
  std::vector<std::pair<std::string, std::size_t>> failures{};  // of each tested channel
  std::vector<Example> examples{};                              // the worst first
  std::vector<bool> was_marked{};                               // each epoch, before the test
};

struct DeletionAudit {
  std::string label;
  bool is_on_copy = false;
  double rate_hz = 0;
  std::size_t samples = 0;  // before it
  Segments spans{};
};

struct ComponentAudit {
  struct Component {
    bool is_removed = false;
    std::string eog{};  // the one that it goes with most, if any were asked about
    double correlation = 0;
    std::vector<float> envelope{};  // the lowest and highest value in each piece of a stretch
  };

  std::vector<Channel> channels;
  Matrix maps;
  std::vector<Component> components{};
  double stretch_s = 0;
};

struct Audit {
  std::vector<TestAudit> tests{};  // since the marks were last cleared
  std::vector<DeletionAudit> deletions{};
  std::vector<ComponentAudit> decompositions{};  // as each removal found it, or as it was trained
  Texts interpolated{};
  Texts choices{};  // that the user should hear of, such as the components removed
};

}  // namespace erpmeter::engine
