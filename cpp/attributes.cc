// SPDX-License-Identifier: GPL-2.0-only

// Gives each protocol of the Rust registry a TypeId, with its parameters as attributes.

#include "attributes.h"

#include "host.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/mpaodv-routing-protocol.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iomanip>
#include <sstream>

namespace ns3::mpaodv
{

/// Keeps an attribute in the protocol's map of values, where no C++ member exists for it.
class ParameterAccessor : public AttributeAccessor
{
  public:
    ParameterAccessor(std::string name, Ptr<const AttributeChecker> checker)
        : m_name(std::move(name)),
          m_checker(checker)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        auto& protocol = dynamic_cast<RoutingProtocol&>(*object);
        NS_ABORT_MSG_IF(protocol.m_host && protocol.m_host->IsStarted(),
                        "mpaodv: " << m_name << " cannot be changed once the simulation runs");
        // ns-3 sets every attribute once as it makes the object.
        if (!protocol.m_parameters.insert_or_assign(m_name, value.Copy()).second)
        {
            protocol.m_given.insert(m_name);
        }
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        const auto& protocol = dynamic_cast<const RoutingProtocol&>(*object);
        return m_checker->Copy(*protocol.m_parameters.at(m_name), value);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_name;
    Ptr<const AttributeChecker> m_checker;
};

namespace
{

constexpr std::string_view PREFIX = "ns3::mpaodv::";

/// A new checker each time, because ns-3 finds construction values by their checker.
Ptr<const AttributeChecker>
MakeChecker(const ffi::Attribute& attribute)
{
    switch (attribute.kind)
    {
    case ffi::Kind::Bool:
        return MakeBooleanChecker();
    case ffi::Kind::Integer:
        return MakeUintegerChecker<uint32_t>(attribute.min, attribute.max);
    case ffi::Kind::Real:
        return MakeDoubleChecker<double>(attribute.min, attribute.max);
    case ffi::Kind::Time:
        return MakeTimeChecker(NanoSeconds(static_cast<uint64_t>(attribute.min)),
                               NanoSeconds(static_cast<uint64_t>(attribute.max)));
    default:
        return MakeStringChecker();
    }
}

/// Every attribute stands on every TypeId, because Config::SetDefault does not search parents.
TypeId
Register(const ffi::Protocol& protocol)
{
    TypeId tid(std::string(PREFIX) + std::string(protocol.type_name));
    tid.SetParent<RoutingProtocol>();
    tid.SetGroupName("MpAodv");
    tid.AddConstructor<RoutingProtocol>();
    for (const auto& attribute : protocol.attributes)
    {
        const std::string name(attribute.name);
        auto checker = MakeChecker(attribute);
        tid.AddAttribute(name,
                         std::string(attribute.help),
                         *checker->CreateValidValue(StringValue(std::string(attribute.initial))),
                         Create<ParameterAccessor>(name, checker),
                         checker);
    }
    return tid;
}

/// The TypeIds by their protocols' names. A program may add protocols in its `main`, so a name
/// that is missing is a reason to ask again.
const std::map<std::string, TypeId>&
Registered(const std::string& wanted = "")
{
    static std::map<std::string, TypeId> types;
    if (types.count(wanted) == 0)
    {
        for (const auto& protocol : ffi::protocols())
        {
            if (types.count(std::string(protocol.name)) == 0)
            {
                types.emplace(protocol.name, Register(protocol));
            }
        }
    }
    return types;
}

/// Registers the TypeIds when the library is loaded, in time for the command line.
[[maybe_unused]] const auto& g_registered = Registered();

/// ns-3's own text for times and numbers is rounded to six digits.
std::string
ExactText(const AttributeValue& value)
{
    std::ostringstream text;
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        text << time->Get().GetNanoSeconds() << "ns";
    }
    else if (const auto* real = dynamic_cast<const DoubleValue*>(&value))
    {
        text << std::setprecision(17) << real->Get();
    }
    else
    {
        text << value.SerializeToString(nullptr);
    }
    return text.str();
}

/// Whether a value is what the attribute has without Config::SetDefault or a factory's word.
bool
IsOriginal(TypeId type, const std::string& name, const std::string& text)
{
    TypeId::AttributeInformation attribute;
    return type.LookupAttributeByName(name, &attribute) &&
           attribute.initialValue == attribute.originalInitialValue &&
           text == ExactText(*attribute.originalInitialValue);
}

} // namespace

TypeId
FindProtocol(const std::string& name)
{
    const auto& types = Registered(name);
    std::string valid;
    for (const auto& [known, tid] : types)
    {
        valid += (valid.empty() ? "" : ", ") + known;
    }
    NS_ABORT_MSG_IF(types.count(name) == 0,
                    "mpaodv: unknown protocol \"" << name << "\"; valid: " << valid);
    return types.at(name);
}

rust::Box<ffi::Router>
CreateRouter(TypeId type,
             const std::map<std::string, Ptr<AttributeValue>>& values,
             const std::set<std::string>& given,
             uint64_t seed,
             uint32_t node)
{
    NS_ABORT_MSG_IF(type == RoutingProtocol::GetTypeId(),
                    "mpaodv: create the protocol with a helper, such as MpAodvHelper");
    rust::Vec<ffi::Setting> settings;
    for (const auto& [name, value] : values)
    {
        // Rust gives the others their defaults, which depend on the attribute Base.
        const auto text = ExactText(*value);
        if (given.count(name) > 0 || !IsOriginal(type, name, text))
        {
            settings.push_back({name, rust::String::lossy(text)});
        }
    }
    try
    {
        return ffi::new_router(type.GetName().substr(PREFIX.size()),
                               std::move(settings),
                               seed,
                               node);
    }
    catch (const rust::Error& error)
    {
        NS_FATAL_ERROR(type.GetName() << ": " << error.what());
        throw;
    }
}

} // namespace ns3::mpaodv
