<EmergencyCallData.SubscriberInfo privacyRequested="true"><fn><text>A</text></fn><tel><uri>tel:1</uri></tel></EmergencyCallData.SubscriberInfo>
