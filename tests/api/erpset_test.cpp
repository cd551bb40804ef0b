// write_erpset() and read_erpset().
#include <algorithm>
#include <map>

#include "io/erplab/carried_fields.hpp"
#include "tests/api/scratch_folder.hpp"

namespace erpmeter {
namespace {

using SavedErpsets = InScratchFolder;

TEST_F(SavedErpsets, SurviveWritingAndReading) {
  Erpset erpset = simulate_erpset({.bins = 3, .channels = 5}, 0);
  erpset.bins[1].label = "Größe 𝛼 ";
  erpset.bins[2].flagged_trials = {1, 2, 3, 4, 5, 6, 7, 8};
  erpset.standard_errors.assign(erpset.samples.size(), 0.25);
  write_erpset(erpset, folder_ / "copy.erp");
  const Erpset copy = read_erpset(folder_ / "copy.erp");

  EXPECT_EQ(copy.samples, erpset.samples);
  EXPECT_EQ(copy.standard_errors, erpset.standard_errors);
  EXPECT_EQ(copy.axis, erpset.axis);
  EXPECT_EQ(copy.history, erpset.history);
  EXPECT_EQ(copy.bins[1].label, "Größe 𝛼 ");
  EXPECT_EQ(copy.bins[2].flagged_trials, erpset.bins[2].flagged_trials);
}

TEST_F(SavedErpsets, APositionIsSavedWithItsChannel) {
  Erpset erpset = read_erpset(folder_ / "study/S1.erp");
  const Channel unplaced = erpset.channels[1];
  erpset.channels[1].position = {3, -4, 12};
  EXPECT_EQ(erpset.channels[1], unplaced);
  write_erpset(erpset, folder_ / "placed.erp");
  erpset = read_erpset(folder_ / "placed.erp");
  EXPECT_EQ(erpset.channels[0].position, std::nullopt);
  EXPECT_EQ(erpset.channels[1].position, (Position{3, -4, 12}));

  std::swap(erpset.channels[0], erpset.channels[1]);
  erpset.channels[1].position = {1, 2, 3};
  write_erpset(erpset, folder_ / "placed.erp");
  erpset = read_erpset(folder_ / "placed.erp");
  EXPECT_EQ(erpset.channels[0].position, (Position{3, -4, 12}));
  EXPECT_EQ(erpset.channels[1].position, (Position{1, 2, 3}));
}

// EEGLAB puts the right ear at 90 degrees, on the rim of its flat map.
TEST_F(SavedErpsets, ANewPositionIsWrittenInAllOfEeglabsForms) {
  Erpset erpset = read_erpset(folder_ / "study/S1.erp");
  erpset.channels[0].position = {0, -85, 0};
  write_erpset(erpset, folder_ / "placed.erp");
  const io::mat::Fields fields = read_erpset(folder_ / "placed.erp").channels[0].carried->fields;
  const std::map<std::string, double> expected{
      {"theta", 90}, {"radius", 0.5}, {"sph_theta", -90}, {"sph_phi", 0}, {"sph_radius", 85}};
  for (const auto& [name, value] : expected) {
    const auto field = std::ranges::find(fields, name, &io::mat::Field::name);
    EXPECT_TRUE(field != fields.end() && field->value == io::mat::scalar(value)) << name;
  }
}

}  // namespace
}  // namespace erpmeter
