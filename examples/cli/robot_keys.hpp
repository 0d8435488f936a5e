#pragma once
/// The keys of a job file that describe the robot and its cell.

#include <spraykin/cell/layout.hpp>
#include <spraykin/io/limits.hpp>

#include "section.hpp"

namespace cli {

struct JobRobot {
  spraykin::Chain<> bare;  ///< As its file has it.
  spraykin::Pose tool = spraykin::Pose::Identity();
  spraykin::Chain<> chain = bare;  ///< With the job's tool and limits.
  spraykin::LimitSources sources{};
  spraykin::ArmBodies bodies{};
};

spraykin::Pose read_pose(const Section& section);
/// The length of the unit that a key names, m.
double read_unit(const Section& unit);
JobRobot read_robot(const Section& robot, std::vector<std::string>& notes);
/// All but the part.
spraykin::CellLayout read_cell(const Section& cell, const Section& gun_body, const JobRobot& robot);

}  // namespace cli
