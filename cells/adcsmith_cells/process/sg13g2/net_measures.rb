# IHP's antenna deck measures nets with functions that came with KLayout 0.30.3, and Debian ships 0.30.0.
# This gives an older program as much of them as that deck uses, on a flat layout. A newer one keeps its own.

unless DRC::DRCEngine.method_defined?(:evaluate_nets)
  # The names that an expression sees. The deck's expressions happen to be Ruby as well.
  class NetExpression
    def initialize(properties, areas = {})
      @properties, @areas = properties, areas
    end

    def put(name, value) = @properties[name] = value
    def value(name) = @properties.fetch(name)
    def area(layer = :primary) = @areas.fetch(layer)
    def method_missing(name) = @areas.key?(name) ? name : super
  end

  # Polygons, each with named values.
  class MeasuredPolygons
    attr_reader :properties

    def initialize(engine, properties)
      @engine, @properties = engine, properties
    end

    def +(other)
      MeasuredPolygons.new(@engine, properties.merge(other.properties) { |_, own, more| own.merge(more) })
    end

    def merged_props = self
    def forget = nil

    def evaluate(expression, _variables, _keep_properties)
      properties.each_value { |values| NetExpression.new(values).instance_eval(expression) }
    end

    def selected_if(expression)
      chosen = @engine.polygon_layer
      properties.each do |polygon, values|
        chosen.data.insert(polygon) if NetExpression.new(values).instance_eval(expression)
      end
      chosen
    end
  end

  class DRC::DRCEngine
    def evaluate_nets(primary, secondaries, expression)
      traced, properties = l2n_data, {}
      raise "evaluate_nets needs run_mode=flat here" if traced.netlist.each_circuit.count > 1
      traced.netlist.each_circuit do |circuit|
        circuit.each_net do |net|
          own = traced.shapes_of_net(net, primary.data, true).merged
          next if own.is_empty?
          areas = { primary: own.area * dbu**2 }
          secondaries.each { |name, layer| areas[name.to_sym] = traced.shapes_of_net(net, layer.data, true).area * dbu**2 }
          NetExpression.new(values = {}, areas).instance_eval(expression)
          own.each { |polygon| properties[RBA::Polygon.from_s(polygon.to_s.sub(/ props=.*/, ""))] = values }
        end
      end
      MeasuredPolygons.new(self, properties)
    end
  end
end
