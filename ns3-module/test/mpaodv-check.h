// SPDX-License-Identifier: GPL-2.0-only

#ifndef MPAODV_CHECK_H
#define MPAODV_CHECK_H

#include "ns3/mpaodv-helper.h"
#include "ns3/test.h"

#include <cstdlib>
#include <functional>
#include <iostream>
#include <set>
#include <sstream>

namespace ns3::mpaodv::test
{

/// A test case that is a function of the protocol under test.
class Check : public TestCase
{
  public:
    using Body = std::function<void(Check&)>;

    Check(const std::string& name, const std::string& protocol, Body body)
        : TestCase(protocol + " " + name),
          protocol(protocol),
          m_body(std::move(body))
    {
    }

    void Equal(const std::string& what, double actual, double expected)
    {
        NS_TEST_EXPECT_MSG_EQ(actual, expected, what);
    }

    void AtLeast(const std::string& what, double actual, double least)
    {
        NS_TEST_EXPECT_MSG_GT_OR_EQ(actual, least, what);
    }

    void AtMost(const std::string& what, double actual, double most)
    {
        NS_TEST_EXPECT_MSG_LT_OR_EQ(actual, most, what);
    }

    void True(const std::string& what, bool actual)
    {
        NS_TEST_EXPECT_MSG_EQ(actual, true, what);
    }

    std::string TemporaryFile(const std::string& name)
    {
        return CreateTempDirFilename(name);
    }

    /// Counts, and prints, for how many of the runs 1 to `runs` something holds.
    unsigned CountRuns(unsigned runs, const std::function<bool(unsigned run)>& holds)
    {
        unsigned count = 0;
        for (unsigned run = 1; run <= runs; ++run)
        {
            count += holds(run);
        }
        std::cout << GetName() << ": " << count << " of " << runs << " runs\n";
        return count;
    }

    const std::string protocol;

  private:
    void DoRun() override
    {
        m_body(*this);
    }

    Body m_body;
};

/// A suite of checks.
class Suite : public TestSuite
{
  public:
    Suite(const std::string& name, const std::function<void(Suite&)>& fill)
        : TestSuite(name, Type::SYSTEM)
    {
        fill(*this);
    }

    void For(const std::vector<std::string>& protocols, const std::string& name, Check::Body body)
    {
        // A list such as "aodv,mp-aodv" narrows a run to those protocols.
        const char* narrowed = std::getenv("MPAODV_TEST_PROTOCOLS");
        std::istringstream names(narrowed ? narrowed : "");
        std::set<std::string> only;
        for (std::string one; std::getline(names, one, ',');)
        {
            // The helper refuses a misspelt name, which would otherwise pass by running nothing.
            MpAodvFamilyHelper{one};
            only.insert(one);
        }
        for (const auto& protocol : protocols)
        {
            if (only.empty() || only.count(protocol) > 0)
            {
                AddTestCase(new Check(name, protocol, body));
            }
        }
    }

    void ForAll(const std::string& name, Check::Body body)
    {
        For(MpAodvFamilyHelper::GetProtocols(), name, std::move(body));
    }
};

} // namespace ns3::mpaodv::test

#endif
